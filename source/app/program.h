#pragma once

namespace mixshell
{
  /// The whole program: starts MPI, runs the command line and returns the exit status.
  int run_program(int argc, char **argv);
} // namespace mixshell
