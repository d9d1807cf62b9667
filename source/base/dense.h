#pragma once

#include <cstddef>
#include <vector>

namespace mixshell
{
  /// A small matrix, stored row by row for BLAS and LAPACK.
  class DenseMatrix
  {
  public:
    DenseMatrix() = default;

    DenseMatrix(const std::size_t n_rows, const std::size_t n_columns) { reset(n_rows, n_columns); }

    /// Sets the size, and all entries to zero.
    void reset(const std::size_t n_rows, const std::size_t n_columns)
    {
      rows = n_rows;
      columns = n_columns;
      entries.assign(rows * columns, 0.);
    }

    std::size_t n_rows() const { return rows; }

    std::size_t n_columns() const { return columns; }

    double *operator[](const std::size_t row) { return entries.data() + row * columns; }

    const double *operator[](const std::size_t row) const { return entries.data() + row * columns; }

    /// Adds factor · leftᵀ right to the upper left corner.
    void add_product(const DenseMatrix &left, const DenseMatrix &right, double factor = 1);

    void set_product(const DenseMatrix &left, const DenseMatrix &right)
    {
      reset(left.columns, right.columns);
      add_product(left, right);
    }

    /// Adds the product with a vector, or that of the transpose. Longer vectors are cut.
    void multiply(const std::vector<double> &vector,
                  std::vector<double> &sum,
                  bool transposed = false) const;

  private:
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::vector<double> entries;
  };

  struct EigenDecomposition
  {
    /// Ascending.
    std::vector<double> values;
    /// One in each row.
    DenseMatrix vectors;
  };

  EigenDecomposition decompose_symmetric(DenseMatrix matrix);

  /// The solution of a symmetric system whose matrix is given by its decomposition.
  std::vector<double> solve(const EigenDecomposition &matrix, const std::vector<double> &vector);

  /// Rows that are combinations of the others, which then are independent.
  std::vector<unsigned int> redundant_rows(DenseMatrix matrix);

  /// Sets the number of threads of BLAS for as long as it lives.
  class BlasThreads
  {
  public:
    explicit BlasThreads(unsigned int n_threads);
    BlasThreads(const BlasThreads &) = delete;
    BlasThreads &operator=(const BlasThreads &) = delete;
    ~BlasThreads();

  private:
    int previous;
  };
} // namespace mixshell
