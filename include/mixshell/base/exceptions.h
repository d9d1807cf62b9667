#pragma once

#include <stdexcept>
#include <string>

namespace mixshell
{
  /// Input that is refused. The program ends with status 2.
  class InputError : public std::runtime_error
  {
  public:
    /// @p place names a file or an entry, such as "Supports/left/Edges". It may be empty.
    InputError(const std::string &place, const std::string &cause, const std::string &remedy);

    /// The same error, with the file or entry that encloses its place put in front.
    InputError within(const std::string &outer_place) const;

    std::string place;
    std::string cause;
    std::string remedy;
  };

  /// A computation that failed on input that was accepted. The program ends with status 1.
  class ComputationError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };
} // namespace mixshell
