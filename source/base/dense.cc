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
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, m, n, static_cast<int>(left.rows), factor,
                left[0], m, right[0], n, 1., entries.data(), static_cast<int>(columns));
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
    openblas_set_num_threads(static_cast<int>(n_threads));
  }

  BlasThreads::~BlasThreads()
  {
    openblas_set_num_threads(previous);
  }
} // namespace mixshell
