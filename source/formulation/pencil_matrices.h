#pragma once

#include <formulation/state.h>
#include <model/placed_loads.h>

#include <memory>
#include <vector>

class Epetra_CrsMatrix;

namespace mixshell
{
  /// ∫ ρ t u · v on the primal block. Collective.
  std::shared_ptr<const Epetra_CrsMatrix> mass_matrix(const MixedSpace &space);

  /// What a state of stress and the pressures that cause it take from the stiffness.
  struct StiffnessLoss
  {
    /// Collective.
    StiffnessLoss(const State &state, const std::vector<PlacedLoad> &loads);

    /// −∫ N^αβ ∂_α u · ∂_β v, plus the symmetric part of the pressure's change with the surface.
    std::shared_ptr<const Epetra_CrsMatrix> matrix;

    /// The largest stresses over Young's modulus.
    double compression = 0;
    double membrane_strain = 0;
    double face_strain = 0;
  };
} // namespace mixshell
