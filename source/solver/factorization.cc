#include <base/dense.h>
#include <base/distributed.h>
#include <base/errors.h>
#include <base/memory.h>
#include <solver/factorization.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Import.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <dmumps_c.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

namespace mixshell
{
  namespace
  {
    enum Job
    {
      start = -1,
      end = -2,
      analyse = 1,
      factorize = 2,
      substitute = 3
    };

    std::vector<double> roots(std::vector<double> values)
    {
      for (double &value : values)
        value = std::sqrt(value);
      return values;
    }

    /// The values at a matrix's columns, from those at the rows that this rank owns.
    Epetra_Vector at_columns(const Epetra_CrsMatrix &matrix, const double *owned)
    {
      const Epetra_Vector source(Copy, matrix.DomainMap(), const_cast<double *>(owned));
      if (matrix.Importer() == nullptr)
        return source;
      Epetra_Vector target(matrix.ColMap());
      target.Import(source, *matrix.Importer(), Insert);
      return target;
    }

    std::vector<int> gathered(const std::vector<int> &values, MPI_Comm communicator)
    {
      const auto size = static_cast<int>(values.size());
      std::vector<int> sizes(n_ranks_in(communicator));
      MPI_Gather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, 0, communicator);
      std::vector<int> starts(sizes.size());
      std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
      std::vector<int> all(starts.back() + sizes.back());
      MPI_Gatherv(values.data(), size, MPI_INT, all.data(), sizes.data(), starts.data(), MPI_INT, 0,
                  communicator);
      return all;
    }
  } // namespace

  struct Factorization::Implementation
  {
    Implementation(const Epetra_MpiComm &communicator, const bool is_definite)
      : communicator(communicator)
    {
      mumps.sym = is_definite ? 1 : 2;
      mumps.par = 1;
      mumps.comm_fortran = MPI_Comm_c2f(communicator.Comm());
      run(start);
      control(1) = control(2) = control(3) = control(4) = 0; // No printing.
      control(6) = control(8) = 0;                           // The matrix comes scaled.
      control(12) = 1;
      control(13) = 1; // The inertia is wrong on several ranks otherwise.
      control(18) = 3; // Each rank gives its own entries.
    }

    Implementation(const Implementation &) = delete;
    Implementation &operator=(const Implementation &) = delete;

    ~Implementation()
    {
      int has_finalized = 0;
      MPI_Finalized(&has_finalized);
      if (has_finalized == 0)
        run(end);
    }

    /// With the numbers of the manual.
    int &control(const unsigned int number) { return mumps.icntl[number - 1]; }

    int run(const Job job)
    {
      // Threads pay only in a large factorisation, whose operations the analysis has counted.
      std::optional<BlasThreads> serial;
      if (job != factorize || mumps.rinfog[0] < 3e9)
        serial.emplace(1);
      mumps.job = job;
      dmumps_c(&mumps);
      return mumps.infog[0];
    }

    static void check(const int status)
    {
      if (status == -10 || status == -6)
        throw ComputationError(
          "The system of equations is singular. Look for a part of the shell that can move "
          "without strain, or use more elements.");
      if (status == -13 || status == -7 || status == -5)
        throw ComputationError("The memory ran out in the factorisation. Use fewer elements, the "
                               "multigrid solver or more machines.");
      if (status < 0)
        throw ComputationError(
          fmt::format("MUMPS failed with the error {}. Try another solver.", status));
    }

    void number_blocks(const std::vector<Term> &terms)
    {
      std::map<unsigned int, const Epetra_Map *> maps;
      for (const Term &term : terms)
        maps[term.block_row] = &term.matrix->RowMap();
      for (const auto &[block, map] : maps)
      {
        global_starts.push_back(mumps.n + 1);
        local_starts.push_back(static_cast<int>(indices.size()));
        for (int row = 0; row < map->NumMyElements(); ++row)
          indices.push_back(global_starts.back() + map->GID(row));
        mumps.n += map->NumGlobalElements();
      }
    }

    void add_entries(const Term &term)
    {
      const Epetra_CrsMatrix &matrix = *term.matrix;
      const Epetra_Vector column_scales =
        at_columns(matrix, scales.data() + local_starts[term.block_column]);
      const int *const global_columns = matrix.ColMap().MyGlobalElements();
      for (int row = 0; row < matrix.NumMyRows(); ++row)
      {
        const int i = indices[local_starts[term.block_row] + row];
        const double factor = term.factor * scales[local_starts[term.block_row] + row];
        int length = 0;
        double *values = nullptr;
        int *local_columns = nullptr;
        matrix.ExtractMyRowView(row, length, values, local_columns);
        for (int k = 0; k < length; ++k)
          if (const int j = global_starts[term.block_column] + global_columns[local_columns[k]];
              j <= i || term.block_row != term.block_column)
          {
            rows.push_back(i);
            columns.push_back(j);
            entries.push_back(factor * values[k] * column_scales[local_columns[k]]);
          }
      }
    }

    /// Ordering the nodes is much quicker than ordering the unknowns, and keeps pivots together.
    void group_into_nodes(const std::span<const unsigned int> nodes)
    {
      const std::vector<int> labels = gathered({nodes.begin(), nodes.end()}, communicator.Comm());
      const std::vector<int> unknowns = gathered(indices, communicator.Comm());
      std::vector<std::pair<int, int>> sorted;
      for (std::size_t k = 0; k < labels.size(); ++k)
        sorted.emplace_back(labels[k], unknowns[k]);
      std::ranges::sort(sorted);
      for (std::size_t k = 0; k < sorted.size(); ++k)
      {
        if (k == 0 || sorted[k].first != sorted[k - 1].first)
          node_starts.push_back(static_cast<int>(k) + 1);
        node_members.push_back(sorted[k].second);
      }
      mumps.nblk = static_cast<int>(node_starts.size());
      node_starts.push_back(mumps.n + 1);
      mumps.blkptr = node_starts.data();
      mumps.blkvar = node_members.data();
      control(15) = 1;
    }

    /// MUMPS counts sizes that are negative in millions.
    int factorize_in_workspace(const double factor)
    {
      const int estimate = mumps.info[7];
      const double millions = std::ceil(factor * (estimate < 0 ? -estimate : estimate / 1e6) + 0.1);
      collectively(communicator.Comm(),
                   [&]
                   {
                     workspace = std::vector<double>();
                     reserve_huge_pages(workspace, static_cast<std::size_t>(millions * 1e6));
                   });
      mumps.wk_user = workspace.data();
      mumps.lwk_user = -static_cast<int>(millions);
      return run(factorize);
    }

    void compute()
    {
      mumps.nnz_loc = static_cast<MUMPS_INT8>(entries.size());
      mumps.irn_loc = rows.data();
      mumps.jcn_loc = columns.data();
      mumps.a_loc = entries.data();
      check(run(analyse));

      // Delayed pivots can need more room than the analysis foresaw.
      const auto lacks_room = [](const int status)
      { return status == -8 || status == -9 || status == -17 || status == -20; };
      int status = factorize_in_workspace(1);
      for (int growth = 1; growth < 16 && lacks_room(status); growth *= 2)
      {
        control(14) = 2 * control(14) + 20;
        status = factorize_in_workspace(1.5 * growth);
      }
      check(status);
      rows = columns = std::vector<int>();
      entries = std::vector<double>();
    }

    void solve_distributed(std::vector<double> &vector)
    {
      const auto n_owned = static_cast<int>(indices.size());
      const int n_pivots = mumps.info[22];
      // MUMPS takes no null pointers, even from a rank that holds nothing.
      std::vector<int> pivots(n_pivots + 1);
      std::vector<double> solution(n_pivots + 1);
      indices.reserve(1);
      vector.reserve(1);
      control(20) = 11;
      control(21) = 1;
      mumps.nloc_rhs = n_owned;
      mumps.lrhs_loc = std::max(n_owned, 1);
      mumps.irhs_loc = indices.data();
      mumps.rhs_loc = vector.data();
      mumps.lsol_loc = n_pivots + 1;
      mumps.isol_loc = pivots.data();
      mumps.sol_loc = solution.data();
      check(run(substitute));

      if (!to_owners)
        to_owners =
          std::make_unique<Epetra_Import>(Epetra_Map(-1, n_owned, indices.data(), 1, communicator),
                                          Epetra_Map(-1, n_pivots, pivots.data(), 1, communicator));
      Epetra_Vector(View, to_owners->TargetMap(), vector.data())
        .Import(Epetra_Vector(View, to_owners->SourceMap(), solution.data()), *to_owners, Insert);
    }

    Epetra_MpiComm communicator;
    DMUMPS_STRUC_C mumps = {};
    /// MUMPS counts from one.
    std::vector<int> indices, global_starts, local_starts, node_starts, node_members, rows, columns;
    std::vector<double> scales, entries, workspace;

    std::unique_ptr<Epetra_Import> to_owners;
  };

  Factorization::Factorization(const Epetra_CrsMatrix &matrix,
                               const std::span<const unsigned int> nodes)
    : Factorization({{&matrix}}, roots(diagonal(matrix)), nodes, true)
  {
  }

  Factorization::Factorization(const std::vector<Term> &terms,
                               const std::vector<double> &magnitudes,
                               const std::span<const unsigned int> nodes,
                               const bool is_definite)
    : implementation(std::make_shared<Implementation>(
        dynamic_cast<const Epetra_MpiComm &>(terms.front().matrix->Comm()), is_definite))
  {
    Implementation &self = *implementation;
    for (const double magnitude : magnitudes)
      self.scales.push_back(1 / magnitude);
    self.number_blocks(terms);
    if (self.mumps.n == 0)
      return;

    std::size_t n_entries = 1;
    for (const Term &term : terms)
      n_entries += term.matrix->NumMyNonzeros();
    reserve_huge_pages(self.rows, n_entries);
    reserve_huge_pages(self.columns, n_entries);
    reserve_huge_pages(self.entries, n_entries);
    for (const Term &term : terms)
      self.add_entries(term);
    if (max_over_ranks(static_cast<double>(nodes.size()), self.communicator.Comm()) > 0)
      self.group_into_nodes(nodes);
    self.compute();
  }

  std::vector<double> Factorization::solve(const ConstValues right_hand_side) const
  {
    Implementation &self = *implementation;
    std::vector<double> vector(right_hand_side.size());
    if (dot(right_hand_side, right_hand_side, self.communicator.Comm()) == 0)
      return vector;
    std::ranges::transform(right_hand_side, self.scales, vector.begin(), std::multiplies());
    self.mumps.nrhs = 1;
    if (self.communicator.NumProc() > 1)
      self.solve_distributed(vector);
    else
    {
      self.mumps.rhs = vector.data();
      self.mumps.lrhs = self.mumps.n;
      Implementation::check(self.run(substitute));
    }
    std::ranges::transform(vector, self.scales, vector.begin(), std::multiplies());
    return vector;
  }

  std::size_t Factorization::n_negative_eigenvalues() const
  {
    return implementation->mumps.infog[11];
  }
} // namespace mixshell
