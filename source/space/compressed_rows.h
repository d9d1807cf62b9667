#pragma once

#include <base/memory.h>
#include <space/numbering.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_IntSerialDenseVector.h>

#include <algorithm>
#include <memory>
#include <vector>

namespace mixshell
{
  /**
   * A zero matrix with sorted rows of local column indices. Epetra's own way to fill a matrix,
   * entry by entry, takes several times as long as the integration.
   */
  inline std::shared_ptr<Epetra_CrsMatrix> matrix_with_pattern(const Numbering &rows,
                                                               const Numbering &columns,
                                                               const std::vector<int> &row_starts,
                                                               const std::vector<int> &indices)
  {
    auto matrix =
      std::make_shared<Epetra_CrsMatrix>(Copy, rows.owned_map(), columns.ghosted_map(), 0);
    const auto assign = [](Epetra_IntSerialDenseVector &target, const std::vector<int> &source)
    {
      target.Size(static_cast<int>(source.size()));
      std::copy(source.begin(), source.end(), target.Values());
    };
    assign(matrix->ExpertExtractIndexOffset(), row_starts);
    assign(matrix->ExpertExtractIndices(), indices);
    double *const values = matrix->ExpertExtractValues() = new double[indices.size()];
    prefer_huge_pages(values, indices.size() * sizeof(double));
    std::fill_n(values, indices.size(), 0.);
    return matrix;
  }
} // namespace mixshell
