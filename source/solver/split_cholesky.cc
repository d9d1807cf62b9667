#include <mixshell/base/exceptions.h>

#include <base/memory.h>
#include <solver/split_cholesky.h>
#include <space/cell_loop.h>

#include <algorithm>

namespace mixshell
{
  namespace
  {
    struct HalfMatrix
    {
      HalfMatrix(const IndexLists &all_columns,
                 const std::span<const double> all_values,
                 const std::array<int, 4> &starts,
                 const unsigned int half)
      {
        const std::array parts = {half, 2U};
        std::size_t n_entries = 0;
        for (const unsigned int part : parts)
          n_entries += all_columns.starts[starts[part + 1]] - all_columns.starts[starts[part]];
        reserve_huge_pages(columns.members, n_entries);
        reserve_huge_pages(values, n_entries);

        const int left_out = starts[2] - (starts[half + 1] - starts[half]);
        for (const unsigned int part : parts)
          for (int column = starts[part]; column < starts[part + 1]; ++column)
          {
            for (const int row : all_columns[column])
              columns.members.push_back(row - (row < starts[2] ? starts[half] : left_out));
            columns.starts.push_back(static_cast<int>(columns.members.size()));
            const auto own =
              all_values.subspan(all_columns.starts[column], all_columns[column].size());
            values.insert(values.end(), own.begin(), own.end());
          }
      }

      IndexLists columns;
      std::vector<double> values;
    };
  } // namespace

  std::optional<Dissection> Dissection::of(const IndexLists &columns)
  {
    const int size = static_cast<int>(columns.size());
    std::vector<int> first_columns(size, size);
    for (int column = size - 1; column >= 0; --column)
      for (const int row : columns[column])
        first_columns[row] = column;

    // The rows from the cut on that reach before it. The separator begins at the last one listed.
    std::vector<int> reaching;
    Dissection best = {{0, 0, 0, size}};
    for (int cut = size - 1; cut > size / 4; --cut)
    {
      reaching.push_back(cut);
      while (!reaching.empty() && first_columns[reaching.back()] >= cut)
        reaching.pop_back();
      const int end = reaching.empty() ? size : reaching.back();
      const auto smaller_half = [](const int middle, const int last)
      { return std::min(middle, last - middle); };
      // The separator is dense, and on one thread.
      if (end > size - std::min(size / 10, 6000) &&
          smaller_half(cut, end) > smaller_half(best.starts[1], best.starts[2]))
        best.starts = {0, cut, end, size};
    }
    return best.starts[2] - best.starts[1] > size / 4 ? std::optional(best) : std::nullopt;
  }

  SplitCholesky::SplitCholesky(IndexLists columns,
                               const std::span<const double> values,
                               const Dissection &dissection)
    : starts(dissection.starts)
  {
    DenseMatrix rest(size_of(2), size_of(2));
    for (int column = starts[2]; column < starts[3]; ++column)
      for (int k = columns.starts[column]; k < columns.starts[column + 1]; ++k)
        rest[columns.members[k] - starts[2]][column - starts[2]] = -values[k];

    {
      const BlasThreads serial(1);
      std::array<std::optional<HalfMatrix>, 2> matrices;
      for_each_index(2, true,
                     [&](const std::size_t half)
                     { matrices[half].emplace(columns, values, starts, half); });
      columns = IndexLists();
      for_each_index(2, true,
                     [&](const std::size_t half)
                     {
                       const HalfMatrix matrix = std::move(*matrices[half]);
                       if (halves[half].emplace(matrix.columns, matrix.values).fits())
                         corners[half] = halves[half]->corner(size_of(2));
                     });
    }
    if (!fits() || size_of(2) == 0)
      return;
    for (const DenseMatrix &corner : corners)
      rest.add_lower_square(corner, 1);
    separator.factorize(rest, size_of(2));
    if (separator.n_negative_eigenvalues() > 0)
      throw ComputationError(not_positive_definite);
  }

  bool SplitCholesky::fits() const
  {
    return halves[0]->fits() && halves[1]->fits();
  }

  void SplitCholesky::solve(const std::span<double> vectors) const
  {
    const BlasThreads serial(1);
    const std::size_t n_vectors = vectors.size() / starts[3];
    const auto part_of = [&](const std::size_t vector, const unsigned int part)
    { return vectors.subspan(vector * starts[3] + starts[part], size_of(part)); };

    std::array<DenseMatrix, 2> own;
    for_each_index(2, true,
                   [&](const std::size_t half)
                   {
                     own[half].reset(n_vectors, size_of(half) + size_of(2));
                     for (std::size_t k = 0; k < n_vectors; ++k)
                       std::ranges::copy(part_of(k, half), own[half][k]);
                     halves[half]->solve_with_factor(own[half].values());
                   });

    // A corner turns the tail of that into the half's force on the separator. Its transpose gives
    // the tail that imposes the separator's solution on the way back.
    for (std::size_t k = 0; k < n_vectors && size_of(2) > 0; ++k)
    {
      const std::array tails = {own[0].row(k).last(size_of(2)), own[1].row(k).last(size_of(2))};
      std::vector<double> middle(part_of(k, 2).begin(), part_of(k, 2).end());
      for (unsigned int half = 0; half < 2; ++half)
        corners[half].multiply({tails[half].begin(), tails[half].end()}, middle, true);
      separator.solve(middle);
      std::ranges::copy(middle, part_of(k, 2).begin());
      for (unsigned int half = 0; half < 2; ++half)
      {
        std::vector<double> tail(size_of(2));
        corners[half].multiply(middle, tail);
        std::ranges::copy(tail, tails[half].begin());
      }
    }

    for_each_index(2, true,
                   [&](const std::size_t half)
                   {
                     halves[half]->solve_with_transpose(own[half].values());
                     for (std::size_t k = 0; k < n_vectors; ++k)
                       std::copy_n(own[half][k], size_of(half), part_of(k, half).begin());
                   });
  }
} // namespace mixshell
