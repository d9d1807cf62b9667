#pragma once

#include "input.h"

#include <mixshell/output/output.h>

#include <functional>
#include <string>
#include <vector>

namespace mixshell::python
{
  /// A solution, with what its case says about the output.
  struct Run
  {
    Solution solution;
    OutputSettings output;
    /// The values that a study has given it.
    std::string description;

    /// The text of results.json. Collective.
    std::string results() const;
  };

  struct Options
  {
    /// Whether a study is expected. One that is not is refused.
    bool is_study = false;
    MPI_Comm communicator = MPI_COMM_WORLD;
    /// Zero stands for this rank's share of the cores.
    unsigned int n_threads = 0;
    std::function<void(const std::string &)> on_progress, on_warning;
    std::function<bool()> is_interrupted;
  };

  struct Outcome
  {
    /// Of a path that ends early, the last has the steps so far.
    std::vector<Run> runs;
    /// Why a path ends early.
    std::string failure;
    bool was_interrupted = false;
  };

  /// Solves a case, or each run of its study. Collective.
  Outcome solve(const Input &input, const Options &options);
} // namespace mixshell::python
