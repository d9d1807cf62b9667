#pragma once

#include <base/dense.h>
#include <base/index_lists.h>

#include <memory>
#include <span>
#include <vector>

namespace mixshell
{
  constexpr const char *not_positive_definite =
    "Rounding has left the stiffness matrix indefinite.";

  /// The vertices of a graph in an order that keeps a factor sparse. Each lists its later
  /// neighbours.
  std::vector<int> fill_reducing_order(const IndexLists &neighbours);

  /// CHOLMOD's supernodal factorisation of a matrix whose rows are in a good order already.
  class Cholesky
  {
  public:
    /// Takes the lower triangle, column by column. Throws ComputationError if it is not definite.
    Cholesky(const IndexLists &columns, std::span<const double> values);

    /// False if the factor has more entries than 32 bits count.
    bool fits() const;

    /// Replaces right-hand sides, which follow each other in @p vectors, by their solutions.
    void solve(std::span<double> vectors) const;

    /// The two halves of that, for A = L Lᵀ.
    void solve_with_factor(std::span<double> vectors) const;
    void solve_with_transpose(std::span<double> vectors) const;

    /// The last rows and columns of Lᵀ.
    DenseMatrix corner(std::size_t size) const;

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace mixshell
