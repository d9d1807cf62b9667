#pragma once

#include <base/dense.h>
#include <space/numbering.h>

#include <memory>
#include <span>
#include <vector>

class Epetra_CrsMatrix;

namespace mixshell
{
  /// Sums cell matrices straight into the arrays of a Trilinos matrix.
  class MatrixBuilder
  {
  public:
    /// With room for all cells.
    MatrixBuilder(const Numbering &rows, const Numbering &columns);

    /// With room for these relevant cells only.
    MatrixBuilder(const Numbering &unknowns, const std::vector<Cell> &cells);

    /// Leaves out the functions that lie beyond the size of the cell matrix.
    void add(const CellUnknowns &rows, const CellUnknowns &columns, const DenseMatrix &cell_matrix);

    /// Removes the entries that are zero but for rounding, if there are many. No add() may follow.
    void drop_zeros();

    /// Collective.
    std::shared_ptr<const Epetra_CrsMatrix> finish();

  private:
    /// Cells that contribute to a row.
    using RowBoxes = std::vector<std::pair<int, CellBox>>;

    void allocate(RowBoxes boxes, bool with_own_supports);

    const Numbering &row_numbering;
    const Numbering &column_numbering;
    std::shared_ptr<Epetra_CrsMatrix> matrix;

    /// Where in its row each run was found in the last cell, and most likely is in the next.
    std::vector<int> last_offsets;
  };
} // namespace mixshell
