#pragma once

#include <solver/blocks.h>

#include <memory>
#include <span>
#include <vector>

namespace mixshell
{
  /// A symmetric matrix, factorised by MUMPS. All calls are collective.
  class Factorization
  {
  public:
    /// A multiple of a matrix, on the diagonal of the whole or on one side of it.
    struct Term
    {
      const Epetra_CrsMatrix *matrix = nullptr;
      unsigned int block_row = 0;
      unsigned int block_column = 0;
      double factor = 1;
    };

    /// Of a positive definite matrix. The @p nodes are those of SaddlePointSystem, or empty.
    Factorization(const Epetra_CrsMatrix &matrix, std::span<const unsigned int> nodes);

    /// Of a sum of terms, whose rows and columns are divided by @p magnitudes before.
    Factorization(const std::vector<Term> &terms,
                  const std::vector<double> &magnitudes,
                  std::span<const unsigned int> nodes,
                  bool is_definite);

    std::vector<double> solve(ConstValues right_hand_side) const;

    std::size_t n_negative_eigenvalues() const;

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace mixshell
