#pragma once

#include <app/case.h>
#include <app/commands.h>

#include <filesystem>

namespace mixshell
{
  /**
   * Solves each run of the study in @p base, which was read from @p statements, and writes the
   * table after each. A run that fails is marked and the others go on. Every rank must call this.
   */
  ExitStatus run_study(const Statements &statements,
                       const Case &base,
                       const std::filesystem::path &directory,
                       bool resume,
                       Console &console);
} // namespace mixshell
