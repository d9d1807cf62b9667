#pragma once

#include <mixshell/base/exceptions.h>

// gMock has a function of the same name as deal.II's macro.
#pragma push_macro("Assert")
#undef Assert
#include <gmock/gmock.h>
#pragma pop_macro("Assert")

/// The message of the InputError that @p action throws, or nothing.
template <typename Action>
std::string refusal_of(const Action &action)
{
  try
  {
    action();
    return "";
  }
  catch (const mixshell::InputError &error)
  {
    return error.what();
  }
}

/// Expects an InputError whose message holds the text.
#define EXPECT_REFUSAL(statement, text)                                                            \
  EXPECT_THAT(refusal_of([&] { static_cast<void>(statement); }), testing::HasSubstr(text))
