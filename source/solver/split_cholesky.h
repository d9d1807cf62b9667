#pragma once

#include <base/symmetric_factors.h>
#include <solver/cholmod.h>

#include <array>
#include <optional>

namespace mixshell
{
  /// The rows of a matrix as two halves that do not touch, and then those that separate them.
  struct Dissection
  {
    /// The first cut of a nested dissection. Nothing if the lower triangle has no narrow one.
    static std::optional<Dissection> of(const IndexLists &columns);

    /// Of the first half, the second and the separator, and the end.
    std::array<int, 4> starts = {};
  };

  /**
   * Cholesky's method on two threads, since CHOLMOD has threads only within its largest blocks.
   * Each half is factorised with the separator's block C after it. The corner of its factor then
   * holds what eliminating that half leaves of C.
   */
  class SplitCholesky
  {
  public:
    /// Like Cholesky.
    SplitCholesky(IndexLists columns, std::span<const double> values, const Dissection &dissection);

    bool fits() const;

    void solve(std::span<double> vectors) const;

  private:
    std::size_t size_of(const unsigned int part) const { return starts[part + 1] - starts[part]; }

    std::array<int, 4> starts;
    std::array<std::optional<Cholesky>, 2> halves;
    std::array<DenseMatrix, 2> corners;
    SymmetricFactors separator;
  };
} // namespace mixshell
