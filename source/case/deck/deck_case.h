#pragma once

#include <parameters/statements.h>

#include <filesystem>
#include <string>

namespace mixshell
{
  /// The case that a deck describes. Each statement has the line of the deck that it comes from.
  Statements convert_deck(const std::filesystem::path &file);

  /// If the command line sets the Step of a deck that has several, leaves only that one.
  Statements with_chosen_step(const Statements &statements);

  /// A parameter file of just these statements.
  std::string to_parameter_file(const Statements &statements);
} // namespace mixshell
