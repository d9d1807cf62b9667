#include <base/distributed.h>
#include <base/errors.h>
#include <base/memory.h>
#include <solver/cholmod.h>
#include <solver/clique_matrix.h>
#include <solver/clique_ordering.h>
#include <solver/mumps.h>
#include <solver/split_cholesky.h>

#include <deal.II/base/multithread_info.h>

#include <limits>
#include <optional>

namespace mixshell
{
  CliquePattern::CliquePattern(const IndexLists &cliques,
                               const std::span<const int> global_indices,
                               const int n_global,
                               MPI_Comm communicator)
    : communicator(communicator)
  {
    IndexLists global = cliques;
    for (int &member : global.members)
      member = global_indices[member];
    CliqueOrdering ordering(global, n_global, communicator);
    node_starts = std::move(ordering.node_starts);
    const int n_nodes = static_cast<int>(node_starts.size()) - 1;
    for (int node = 0; node < n_nodes; ++node)
      node_of_row.resize(node_starts[node + 1], node);

    std::vector<int> node_of_index;
    for (const int index : global_indices)
    {
      rows.push_back(ordering.positions[index]);
      node_of_index.push_back(rows.back() < 0 ? -1 : node_of_row[rows.back()]);
    }
    const IndexLists node_cliques = mapped(cliques, node_of_index);
    neighbours = later_neighbours(node_cliques, n_nodes);
    std::vector<bool> is_used(n_nodes);
    for (const int node : node_cliques.members)
      is_used[node] = true;

    std::size_t n_entries = 0;
    for (int node = 0; node < n_nodes; ++node)
    {
      int n_later = 0;
      for (const int other : neighbours[node])
        n_later += node_starts[other + 1] - node_starts[other];
      for (int column = node_starts[node]; column < node_starts[node + 1]; ++column)
      {
        n_entries += is_used[node] ? node_starts[node + 1] - column + n_later : 0;
        column_starts.push_back(static_cast<int>(n_entries));
      }
    }
    if (max_over_ranks(static_cast<double>(n_entries), communicator) >
        std::numeric_limits<int>::max())
      throw InputError("Discretization", "One rank's part of a matrix has over 2e9 entries.",
                       "Use more ranks or fewer elements.");
  }

  CliqueMatrix::CliqueMatrix(const CliquePattern &pattern) : pattern(pattern)
  {
    reserve_huge_pages(values, pattern.column_starts.back());
    values.resize(pattern.column_starts.back());
  }

  void CliqueMatrix::add(const std::span<const int> clique, const DenseMatrix &matrix)
  {
    // A clique holds all of a node or none of it.
    const std::vector<int> &starts = pattern.node_starts;
    stretches.clear();
    for (int k = 0; k < std::ssize(clique); k += stretches.back().length)
    {
      const int row = pattern.rows[clique[k]];
      const int node = pattern.node_of_row[row];
      stretches.push_back({k, row, starts[node + 1] - row, node});
    }

    for (auto own = stretches.begin(); own != stretches.end(); ++own)
    {
      const int *neighbour = pattern.neighbours[own->node].data();
      int node = own->node;
      // From the node's first row, for which the columns but the first have no entry.
      int offset = 0;
      for (auto other = own; other != stretches.end(); ++other)
      {
        for (; node != other->node; node = *neighbour++)
          offset += starts[node + 1] - starts[node];
        for (int j = 0; j < own->length; ++j)
        {
          const int first = pattern.column_starts[own->row + j] + offset - j;
          for (int i = other == own ? j : 0; i < other->length; ++i)
            values[first + i] += matrix[other->first + i][own->first + j];
        }
      }
    }
  }

  IndexLists CliqueMatrix::columns() const
  {
    IndexLists result{pattern.column_starts};
    reserve_huge_pages(result.members, values.size());
    const auto append_until_end_of = [&](const int node, int row)
    {
      for (; row < pattern.node_starts[node + 1]; ++row)
        result.members.push_back(row);
    };
    for (int column = 0; column < pattern.size(); ++column)
      if (result.starts[column] < result.starts[column + 1])
      {
        append_until_end_of(pattern.node_of_row[column], column);
        for (const int node : pattern.neighbours[pattern.node_of_row[column]])
          append_until_end_of(node, pattern.node_starts[node]);
      }
    return result;
  }

  struct CliqueFactors::Implementation
  {
    void factorize_with_mumps(CliqueMatrix matrix, const Purpose purpose)
    {
      const CliquePattern &pattern = matrix.pattern;
      Mumps::Entries entries{matrix.columns().members, {}, std::move(matrix.values)};
      for (int &row : entries.rows)
        ++row;
      reserve_huge_pages(entries.columns, entries.rows.size());
      for (int column = 1; column <= pattern.size(); ++column)
        entries.columns.resize(pattern.column_starts[column], column);

      mumps.emplace(pattern.communicator, pattern.size(), purpose == Purpose::solve_definite);
      mumps->keep_order(pattern.node_starts);
      if (purpose != Purpose::solve_definite)
        mumps->scale();
      if (purpose == Purpose::count_eigenvalues)
        mumps->discard_factors();
      mumps->factorize(std::move(entries));
    }

    /// Returns whether the factor fits.
    bool factorize_with_cholmod(const CliqueMatrix &matrix)
    {
      constexpr int worth_splitting = 20000;
      IndexLists columns = matrix.columns();
      if (dealii::MultithreadInfo::n_threads() > 1 && matrix.pattern.size() > worth_splitting)
        if (const std::optional<Dissection> dissection = Dissection::of(columns))
          return split.emplace(std::move(columns), matrix.values, *dissection).fits();
      return cholesky.emplace(columns, matrix.values).fits();
    }

    std::optional<Cholesky> cholesky;
    std::optional<SplitCholesky> split;
    std::optional<Mumps> mumps;
  };

  CliqueFactors::CliqueFactors(CliqueMatrix matrix, const Purpose purpose)
    : pattern(matrix.pattern)
    , implementation(std::make_shared<Implementation>())
  {
    if (pattern.size() == 0)
      return;
    try
    {
      if ((purpose == Purpose::solve_definite || purpose == Purpose::solve_likely_definite) &&
          n_ranks_in(pattern.communicator) == 1 && implementation->factorize_with_cholmod(matrix))
        return;
    }
    catch (const ComputationError &)
    {
      if (purpose == Purpose::solve_definite)
        throw;
    }
    implementation->cholesky.reset();
    implementation->split.reset();
    implementation->factorize_with_mumps(std::move(matrix), purpose);
    if (purpose == Purpose::solve_definite && n_negative_eigenvalues() > 0)
      throw ComputationError(not_positive_definite);
  }

  void CliqueFactors::solve(DenseMatrix &vectors) const
  {
    if (pattern.size() == 0)
      return;
    DenseMatrix ordered(vectors.n_rows(), pattern.size());
    const auto for_each_entry = [&](const auto &visit)
    {
      for (std::size_t k = 0; k < vectors.n_rows(); ++k)
        for (std::size_t index = 0; index < pattern.rows.size(); ++index)
          if (pattern.rows[index] >= 0)
            visit(vectors[k][index], ordered[k][pattern.rows[index]]);
    };
    for_each_entry([](const double own, double &entry) { entry = own; });
    if (implementation->cholesky)
      implementation->cholesky->solve(ordered.values());
    else if (implementation->split)
      implementation->split->solve(ordered.values());
    else
      implementation->mumps->solve_for_sums(ordered.values());
    for_each_entry([](double &own, const double entry) { own = entry; });
  }

  std::size_t CliqueFactors::n_negative_eigenvalues() const
  {
    return implementation->mumps ? implementation->mumps->n_negative_eigenvalues() : 0;
  }
} // namespace mixshell
