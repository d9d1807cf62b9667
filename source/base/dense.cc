#include <mixshell/base/exceptions.h>

#include <base/dense.h>

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <numeric>

// NOLINTBEGIN(readability-identifier-naming): LAPACK's names
extern "C"
{
  void dsyev_(const char *job,
              const char *triangle,
              const int *n,
              double *matrix,
              const int *stride,
              double *values,
              double *work,
              const int *work_size,
              int *info);
  void dgeqp3_(const int *m,
               const int *n,
               double *matrix,
               const int *stride,
               int *pivots,
               double *reflectors,
               double *work,
               const int *work_size,
               int *info);
}

// NOLINTEND(readability-identifier-naming)

namespace mixshell
{
  void
  DenseMatrix::add_product(const DenseMatrix &left, const DenseMatrix &right, const double factor)
  {
    const auto m = static_cast<int>(left.columns);
    const auto n = static_cast<int>(right.columns);
    if (m > 0 && n > 0 && left.rows > 0)
      cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, m, n, static_cast<int>(left.rows),
                  factor, left[0], m, right[0], n, 1., entries.data(), static_cast<int>(columns));
  }

  void DenseMatrix::append_row(const std::span<const double> row)
  {
    entries.insert(entries.end(), row.begin(), row.end());
    ++rows;
  }

  void DenseMatrix::set_block(const DenseMatrix &source,
                              const std::array<std::size_t, 2> &first,
                              const std::array<std::size_t, 2> &size)
  {
    rows = size[0];
    columns = size[1];
    entries.resize(rows * columns);
    for (std::size_t i = 0; i < rows; ++i)
      std::copy_n(source[first[0] + i] + first[1], columns, (*this)[i]);
  }

  DenseMatrix DenseMatrix::transposed() const
  {
    DenseMatrix result(columns, rows);
    transpose(entries.data(), rows, columns, result[0]);
    return result;
  }

  void DenseMatrix::add_lower_square(const DenseMatrix &table, const double factor)
  {
    // For small matrices the general product is the quicker.
    const auto n = static_cast<int>(table.columns);
    if (n < 64)
      add_product(table, table, factor);
    else
      cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, n, static_cast<int>(table.rows), factor,
                  table[0], n, 1., entries.data(), static_cast<int>(columns));
  }

  std::vector<double> DenseMatrix::symmetric_product(const std::span<const double> vector) const
  {
    const auto n = static_cast<int>(rows);
    std::vector<double> result(rows);
    if (n > 0)
      cblas_dsymv(CblasRowMajor, CblasLower, n, 1., entries.data(), n, vector.data(), 1, 0.,
                  result.data(), 1);
    return result;
  }

  void transpose(const double *const source,
                 const std::size_t n_rows,
                 const std::size_t n_columns,
                 double *const target)
  {
    const auto m = static_cast<int>(n_rows);
    const auto n = static_cast<int>(n_columns);
    if (m > 0 && n > 0)
      cblas_domatcopy(CblasRowMajor, CblasTrans, m, n, 1., source, n, target, m);
  }

  DenseMatrix single_row(const std::span<const double> row)
  {
    DenseMatrix matrix(0, row.size());
    matrix.append_row(row);
    return matrix;
  }

  DenseMatrix row_products(const DenseMatrix &a, const DenseMatrix &b)
  {
    DenseMatrix result(a.n_rows(), b.n_rows());
    const auto m = static_cast<int>(a.n_rows());
    const auto n = static_cast<int>(b.n_rows());
    const auto length = static_cast<int>(a.n_columns());
    if (m > 0 && n > 0 && length > 0)
      cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, m, n, length, 1., a[0], length, b[0],
                  length, 0., result[0], n);
    return result;
  }

  void DenseMatrix::multiply(const std::vector<double> &vector,
                             std::vector<double> &sum,
                             const bool transposed) const
  {
    const auto n = static_cast<int>(columns);
    if (!entries.empty())
      cblas_dgemv(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, static_cast<int>(rows), n,
                  1., entries.data(), n, vector.data(), 1, 1., sum.data(), 1);
  }

  EigenDecomposition decompose_symmetric(DenseMatrix matrix)
  {
    const auto n = static_cast<int>(matrix.n_rows());
    const int work_size = 64 * n;
    std::vector<double> values(n);
    std::vector<double> work(work_size);
    int info = 0;
    if (n > 0)
      dsyev_("V", "U", &n, matrix[0], &n, values.data(), work.data(), &work_size, &info);
    if (info != 0)
      throw ComputationError("LAPACK found no eigenvalues of a small symmetric matrix.");
    return {std::move(values), std::move(matrix)};
  }

  std::vector<double> solve(const EigenDecomposition &matrix, const std::vector<double> &vector)
  {
    std::vector<double> solution(vector.size());
    for (std::size_t k = 0; k < vector.size(); ++k)
    {
      const double part =
        std::inner_product(vector.begin(), vector.end(), matrix.vectors[k], 0.) / matrix.values[k];
      for (std::size_t i = 0; i < vector.size(); ++i)
        solution[i] += part * matrix.vectors[k][i];
    }
    return solution;
  }

  std::vector<unsigned int> redundant_rows(DenseMatrix matrix)
  {
    // LAPACK sees the transpose, and moves its dependent columns to the end.
    const auto m = static_cast<int>(matrix.n_columns());
    const auto n = static_cast<int>(matrix.n_rows());
    const int work_size = 66 * (n + 1);
    std::vector<int> pivots(n);
    std::iota(pivots.begin(), pivots.end(), 1);
    int rank = 0;
    if (m > 0 && n > 0)
    {
      std::vector<double> reflectors(n);
      std::vector<double> work(work_size);
      std::fill(pivots.begin(), pivots.end(), 0);
      int info = 0;
      dgeqp3_(&m, &n, matrix[0], &m, pivots.data(), reflectors.data(), work.data(), &work_size,
              &info);
      while (rank < std::min(m, n) && std::abs(matrix[rank][rank]) > 1e-10 * std::abs(matrix[0][0]))
        ++rank;
    }
    std::vector<unsigned int> redundant;
    for (int k = rank; k < n; ++k)
      redundant.push_back(pivots[k] - 1);
    return redundant;
  }

  BlasThreads::BlasThreads(const unsigned int n_threads) : previous(openblas_get_num_threads())
  {
    // Threads may each ask for the number that holds already.
    if (previous != static_cast<int>(n_threads))
      openblas_set_num_threads(static_cast<int>(n_threads));
  }

  BlasThreads::~BlasThreads()
  {
    if (previous != openblas_get_num_threads())
      openblas_set_num_threads(previous);
  }
} // namespace mixshell
