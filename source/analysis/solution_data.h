#pragma once

#include <mixshell/analysis/solution.h>

#include <formulation/state.h>

#include <map>
#include <memory>
#include <vector>

namespace mixshell
{
  /// In global components.
  struct PoleStresses
  {
    dealii::Tensor<2, 3> force, moment;
  };

  struct SolutionData
  {
    /// Fills in what the mesh tells of the summary.
    SolutionData(Model model, State state);

    const MixedSpace &space() const { return *state.space; }

    Model model;
    State state;
    Summary summary;

    /// For each collapsed edge.
    std::map<unsigned int, PoleStresses> poles;
    /// The primal unknowns of each mode, with ghosts.
    std::vector<std::vector<double>> modes;
    /// For each cell of this rank, if the error was estimated.
    std::vector<double> errors;
    std::shared_ptr<const SolutionData> previous_step;
  };
} // namespace mixshell
