#pragma once

#include <analysis/structure.h>
#include <formulation/matrices/pencil_matrices.h>

#include <limits>
#include <vector>

namespace mixshell
{
  struct Mode
  {
    double value = 0;
    /// This rank's primal unknowns.
    std::vector<double> shape;
  };

  /// With a few values more than are wanted, these converge sooner and have a gap after them.
  constexpr unsigned int n_spare_modes = 2;

  /// Asks for the smallest positive eigenvalues μ of K u = μ G u, without the rigid motions.
  struct SpectrumRequest
  {
    Pencil pencil;
    /// Shapes are orthogonal to the rigid motions: by mass if that is the pencil, and else by area.
    bool is_mass = false;
    unsigned int n_modes = 0;
    /// Those above are left out, so that there may be fewer. G may be indefinite only if it is
    /// finite.
    double limit = std::numeric_limits<double>::infinity();
    /// What is taken from K first. An InputError is thrown if that leaves it unstable.
    std::optional<Pencil> prestress = {};
    /// The values on another mesh, if there has been one. They only save time.
    std::vector<double> expected = {};
  };

  /// How many are worth finding on a mesh. Collective.
  unsigned int most_modes_on(const MixedSpace &space);

  /// Ascending. None is missed. Collective.
  std::vector<Mode> find_modes(Structure &structure, const SpectrumRequest &request);
} // namespace mixshell
