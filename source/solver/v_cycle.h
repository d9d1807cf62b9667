#pragma once

#include <solver/factorization.h>

#include <memory>
#include <optional>
#include <vector>

class Ifpack_Preconditioner;

namespace mixshell
{
  /// An incomplete factorisation of this rank's part of a positive definite matrix.
  class Smoother
  {
  public:
    /// The diagonal is raised by the part @p shift, or by more if the factors are unstable with it.
    Smoother(Matrix matrix, double shift);

    double shift() const { return diagonal_shift; }

    std::vector<double> apply(ConstValues residual) const;

  private:
    double largest_eigenvalue() const;

    Matrix matrix;
    std::shared_ptr<Ifpack_Preconditioner> factors;
    double diagonal_shift;
    double damping = 1;
  };

  /// An approximate inverse of a positive definite matrix.
  class VCycle
  {
  public:
    /// The matrices run from fine to coarse. Prolongation k leads to matrix k from the next.
    VCycle(std::vector<Matrix> matrices, std::vector<Matrix> prolongations, double shift);

    std::vector<double> apply(ConstValues residual, std::size_t level = 0) const;

  private:
    std::vector<Matrix> matrices, prolongations;
    std::vector<Smoother> smoothers;
    Factorization coarsest;
  };
} // namespace mixshell
