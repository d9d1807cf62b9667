#pragma once

#include <solver/krylov.h>

#include <random>
#include <vector>

namespace mixshell
{
  /**
   * The largest eigenvalues θ of G u = θ K u, by ARPACK. K is positive definite and G symmetric.
   * A Schur complement K can be inverted but not applied, so each vector u travels together with
   * K u, and the product u · K v that the method needs is read off the pairs.
   */
  class Lanczos
  {
  public:
    struct Pair
    {
      double value = 0;
      /// u with u · K u = 1, then K u.
      std::vector<double> vector;
    };

    struct Effort
    {
      double tolerance = 1e-7;
      int n_restarts = 300;
    };

    /// @p dimension bounds the number of eigenvalues that are not zero.
    Lanczos(MPI_Comm communicator,
            std::size_t n_local,
            std::size_t dimension,
            Operator pencil,
            Operator inverse_stiffness);

    /// Looks for this many more than it knows, and returns whether all of them converged.
    bool find(unsigned int n_wanted, const Effort &effort);

    /// Descending.
    const std::vector<Pair> &pairs() const { return found; }

  private:
    std::vector<double> random_vector(std::size_t size);
    void apply_operator(ConstValues source, Values target) const;
    void apply_metric(ConstValues source, Values target) const;

    MPI_Comm communicator;
    std::size_t n_local, dimension;
    Operator pencil, inverse_stiffness;
    std::vector<Pair> found;
    std::minstd_rand generator;
    /// ARPACK's test of convergence is relative only for eigenvalues that are not tiny.
    double typical_value = 1;
  };
} // namespace mixshell
