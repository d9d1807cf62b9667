#pragma once

#include <analysis/solution_data.h>

#include <optional>

namespace mixshell
{
  /// The collapsed edge next to which a cell's own stresses are not reliable, if there is one.
  std::optional<unsigned int> pole_near(const Shell &shell, const Mesh &mesh, const Cell &cell);

  /// Extrapolates to each pole from the two rings of cells outside those. Collective.
  std::map<unsigned int, PoleStresses> recover_pole_stresses(const State &state);

  /// A tensor in the local Cartesian basis, in global components.
  dealii::Tensor<2, 3> to_global(const Symmetric &local, const std::array<Vector3, 2> &basis);

  Symmetric to_local(const dealii::Tensor<2, 3> &global, const std::array<Vector3, 2> &basis);
} // namespace mixshell
