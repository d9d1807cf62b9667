#include <mixshell/base/exceptions.h>

#include <base/memory.h>
#include <solver/cholmod.h>

#include <suitesparse/cholmod.h>

#include <algorithm>
#include <optional>

extern "C"
{
  int omp_get_max_active_levels();
  void omp_set_max_active_levels(int);
}

namespace mixshell
{
  namespace
  {
    /// CHOLMOD's settings, and the factor that it makes with them.
    struct Session
    {
      Session()
      {
        cholmod_start(&common);
        common.print = 0;
      }

      Session(const Session &) = delete;
      Session &operator=(const Session &) = delete;

      ~Session()
      {
        cholmod_free_factor(&factor, &common);
        cholmod_finish(&common);
      }

      void check_memory() const
      {
        if (common.status == CHOLMOD_OUT_OF_MEMORY)
          throw ComputationError(out_of_memory_in_factorization);
      }

      cholmod_common common = {};
      cholmod_factor *factor = nullptr;
    };

    cholmod_sparse lower_triangle(const IndexLists &columns, const double *const values)
    {
      cholmod_sparse matrix = {};
      matrix.nrow = matrix.ncol = columns.size();
      matrix.nzmax = columns.members.size();
      matrix.p = const_cast<int *>(columns.starts.data());
      matrix.i = const_cast<int *>(columns.members.data());
      matrix.x = const_cast<double *>(values);
      matrix.stype = -1;
      matrix.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
      matrix.packed = 1;
      return matrix;
    }
  } // namespace

  std::vector<int> fill_reducing_order(const IndexLists &neighbours)
  {
    std::vector<int> order(neighbours.size());
    std::iota(order.begin(), order.end(), 0);
    if (neighbours.members.empty())
      return order;
    Session session;
    session.common.supernodal = CHOLMOD_SIMPLICIAL;
    session.common.nmethods = 1;
    session.common.method[0].ordering = neighbours.size() < 500 ? CHOLMOD_AMD : CHOLMOD_METIS;
    cholmod_sparse graph = lower_triangle(neighbours, nullptr);
    session.factor = cholmod_analyze(&graph, &session.common);
    if (session.factor == nullptr)
      throw ComputationError(out_of_memory_in_factorization);
    std::copy_n(static_cast<const int *>(session.factor->Perm), order.size(), order.begin());
    return order;
  }

  struct Cholesky::Implementation : Session
  {
    void solve(const int system, const std::span<double> vectors)
    {
      cholmod_dense given = {};
      given.nrow = given.d = factor->n;
      given.ncol = vectors.size() / given.nrow;
      given.nzmax = vectors.size();
      given.x = vectors.data();
      given.xtype = CHOLMOD_REAL;
      const BlasThreads serial(1);
      cholmod_dense *solution = cholmod_solve(system, factor, &given, &common);
      check_memory();
      std::copy_n(static_cast<const double *>(solution->x), vectors.size(), vectors.begin());
      cholmod_free_dense(&solution, &common);
    }
  };

  Cholesky::Cholesky(const IndexLists &columns, const std::span<const double> values)
    : implementation(std::make_shared<Implementation>())
  {
    cholmod_common &common = implementation->common;
    cholmod_factor *&factor = implementation->factor;
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.quick_return_if_not_posdef = 1;
    // Any permutation, even a postordering, would make it copy the matrix.
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NATURAL;
    common.postorder = 0;
    cholmod_sparse matrix = lower_triangle(columns, values.data());
    factor = cholmod_analyze(&matrix, &common);
    if (factor != nullptr)
      cholmod_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, factor, &common);
    implementation->check_memory();
    if (common.status != CHOLMOD_OK)
      return;
    prefer_huge_pages(factor->x, factor->xsize * sizeof(double));

    std::optional<BlasThreads> serial;
    if (common.fl < operations_worth_threads)
      serial.emplace(1);
    // CHOLMOD would copy with four threads of its own, however few cores there are.
    const int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
    cholmod_factorize(&matrix, factor, &common);
    omp_set_max_active_levels(levels);
    if (common.status == CHOLMOD_NOT_POSDEF)
      throw ComputationError(not_positive_definite);
    implementation->check_memory();
  }

  bool Cholesky::fits() const
  {
    return implementation->common.status == CHOLMOD_OK;
  }

  void Cholesky::solve(const std::span<double> vectors) const
  {
    implementation->solve(CHOLMOD_A, vectors);
  }

  void Cholesky::solve_with_factor(const std::span<double> vectors) const
  {
    implementation->solve(CHOLMOD_L, vectors);
  }

  void Cholesky::solve_with_transpose(const std::span<double> vectors) const
  {
    implementation->solve(CHOLMOD_Lt, vectors);
  }

  // A supernode is a dense block of columns, which share a list of rows that begins with their own.
  DenseMatrix Cholesky::corner(const std::size_t size) const
  {
    const cholmod_factor &factor = *implementation->factor;
    const auto *const columns = static_cast<const int *>(factor.super);
    const auto *const row_starts = static_cast<const int *>(factor.pi);
    const auto *const value_starts = static_cast<const int *>(factor.px);
    const int first = static_cast<int>(factor.n - size);
    DenseMatrix result(size, size);
    for (std::size_t node = 0; node < factor.nsuper; ++node)
    {
      const int *const rows = static_cast<const int *>(factor.s) + row_starts[node];
      const std::size_t n_rows = row_starts[node + 1] - row_starts[node];
      const double *const block = static_cast<const double *>(factor.x) + value_starts[node];
      for (int column = std::max(columns[node], first); column < columns[node + 1]; ++column)
        for (std::size_t j = column - columns[node], i = j; i < n_rows; ++i)
          result[column - first][rows[i] - first] = block[j * n_rows + i];
    }
    return result;
  }
} // namespace mixshell
