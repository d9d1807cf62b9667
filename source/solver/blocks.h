#pragma once

#include <mixshell/solver/linear_solver.h>

#include <span>
#include <vector>

namespace mixshell
{
  using Values = std::span<double>;
  using ConstValues = std::span<const double>;

  int n_local_rows(const Epetra_CrsMatrix &matrix);

  std::vector<double> product(const Epetra_CrsMatrix &matrix, ConstValues vector);

  std::vector<double> transposed_product(const Epetra_CrsMatrix &matrix, ConstValues vector);

  std::vector<double> diagonal(const Epetra_CrsMatrix &matrix);

  /// A SaddlePointSystem as an operator on whole vectors.
  class Blocks
  {
  public:
    explicit Blocks(const SaddlePointSystem &system);

    std::size_t size() const { return starts.back(); }

    /// The part of a vector in a block. The primal block comes after the stresses.
    template <typename Vector>
    auto part(const std::size_t block, Vector &vector) const
    {
      return std::span(vector).subspan(starts[block], starts[block + 1] - starts[block]);
    }

    template <typename Vector>
    auto primal(Vector &vector) const
    {
      return part(system.stresses.size(), vector);
    }

    std::vector<double> multiply(ConstValues vector) const;

    /// The roots of the diagonals of A and of an estimate of the Schur complement.
    std::vector<double> magnitudes() const;

    /// The change of the scaled matrix and right-hand side that would make a solution exact.
    double backward_error(ConstValues solution, ConstValues right_hand_side) const;

    const SaddlePointSystem &system;

  private:
    std::vector<std::size_t> starts;
  };
} // namespace mixshell
