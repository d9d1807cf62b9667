#pragma once

#include <analysis/solution_data.h>

#include <vector>

namespace mixshell
{
  /// The error of a static solution, from the solution on its mesh with every element halved.
  struct ErrorEstimate
  {
    /// The fine mesh must be divided among the ranks like the coarse one. Collective.
    ErrorEstimate(const SolutionData &coarse, const SolutionData &fine);

    /// The spans to halve, as [band][span], so that the error falls towards @p tolerance.
    std::vector<std::vector<bool>> spans_to_refine(const Mesh &mesh, double tolerance) const;

    /// Relative, of the strain energy.
    double total = 0;
    /// The parts of the total, for this rank's cells and as [band][span].
    std::vector<double> of_cells;
    std::vector<std::vector<double>> of_spans;
  };

  /// From the difference between two meshes to the error of the coarser, if it falls like h².
  constexpr double extrapolation_factor = 4. / 3;
} // namespace mixshell
