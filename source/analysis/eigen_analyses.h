#pragma once

#include <analysis/solution_data.h>
#include <analysis/structure.h>
#include <model/placed_loads.h>

namespace mixshell
{
  /// The lowest frequencies, their shapes and their effective masses.
  SolutionData analyse_vibration(Structure &structure, const Model &model);

  /// Adds the buckling factors and their shapes to the static solution for @p loads.
  void
  analyse_buckling(Structure &structure, const std::vector<PlacedLoad> &loads, SolutionData &data);
} // namespace mixshell
