#pragma once

#include <mpi.h>

#include <algorithm>
#include <numeric>
#include <span>

namespace mixshell
{
  /// Replaces each value by its sum over the ranks.
  inline void sum_over_ranks(const std::span<double> values, MPI_Comm communicator)
  {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                  communicator);
  }

  inline double sum_over_ranks(double value, MPI_Comm communicator)
  {
    sum_over_ranks({&value, 1}, communicator);
    return value;
  }

  inline double max_over_ranks(double value, MPI_Comm communicator)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, communicator);
    return value;
  }

  /// The product of two vectors of which each rank holds a part.
  inline double
  dot(const std::span<const double> a, const std::span<const double> b, MPI_Comm communicator)
  {
    return sum_over_ranks(std::transform_reduce(a.begin(), a.end(), b.begin(), 0.), communicator);
  }

  inline void add_multiple(const std::span<double> target,
                           const double factor,
                           const std::span<const double> source)
  {
    for (std::size_t i = 0; i < source.size(); ++i)
      target[i] += factor * source[i];
  }

  inline int rank_in(MPI_Comm communicator)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    return rank;
  }

  inline int n_ranks_in(MPI_Comm communicator)
  {
    int n_ranks = 1;
    MPI_Comm_size(communicator, &n_ranks);
    return n_ranks;
  }

  /// Gives all ranks the values of the one with the largest @p merit.
  inline void
  take_from_best_rank(const double merit, const std::span<double> values, MPI_Comm communicator)
  {
    struct
    {
      double merit;
      int rank;
    } best{merit, rank_in(communicator)};

    MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MAXLOC, communicator);
    MPI_Bcast(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, best.rank, communicator);
  }
} // namespace mixshell
