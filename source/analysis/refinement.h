#pragma once

#include <analysis/context.h>
#include <analysis/solution_data.h>
#include <model/placed_loads.h>

#include <memory>

namespace mixshell
{
  /// Solves on ever finer meshes, until the estimated error is below @p tolerance or size forbids.
  SolutionData solve_to_tolerance(const std::shared_ptr<const Shell> &shell,
                                  const Model &model,
                                  const std::vector<PlacedLoad> &loads,
                                  double tolerance,
                                  Context &context);
} // namespace mixshell
