#pragma once

#include <analysis/spring_release.h>
#include <analysis/structure.h>
#include <solver/lanczos.h>

#include <vector>

namespace mixshell
{
  struct Mode
  {
    double value = 0;
    /// This rank's primal unknowns.
    std::vector<double> shape;
  };

  /// The positive eigenvalues μ of K u = μ G u, without the rigid motions. All calls are
  /// collective.
  class Spectrum
  {
  public:
    /// Shapes are orthogonal to the rigid motions: by mass if that is the pencil, and else by area.
    Spectrum(Structure &structure, Matrix pencil, bool is_mass);

    /// The @p n smallest, ascending, for a positive semidefinite G. None is missed.
    std::vector<Mode> lowest(unsigned int n);

    /// The same for any G. Those above @p limit are left out, so there may be fewer.
    std::vector<Mode> lowest_below(unsigned int n, double limit);

  private:
    /// The solver for K − shift G.
    struct Shifted;

    std::size_t count_below(double value) const;
    Lanczos iteration(const SpringRelease::Solve &solve, const SpringRelease &release) const;
    Lanczos unshifted_iteration();
    void check_size(unsigned int n) const;

    /// Finds what the iteration has missed among the @p n smallest, by the inertia just above them.
    std::vector<Mode> verified(Lanczos &lanczos, double shift, std::size_t n) const;

    Structure &structure;
    const MixedSpace &space;
    Matrix pencil;
    bool is_mass;
    SpringRelease springs;
    std::size_t dimension = 0;
  };
} // namespace mixshell
