#include <gmock/gmock.h>

#include <mixshell/base/exceptions.h>

#include <base/distributed.h>
#include <base/symmetric_factors.h>
#include <solver/clique_matrix.h>
#include <solver/davidson.h>
#include <solver/split_cholesky.h>

#include <random>

namespace
{
  using namespace mixshell;

  DenseMatrix random_symmetric(const std::size_t n, const double diagonal, std::mt19937 &random)
  {
    DenseMatrix matrix(n, n);
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j <= i; ++j)
        matrix[i][j] = matrix[j][i] =
          std::uniform_real_distribution(-1., 1.)(random) + (i == j ? diagonal : 0);
    return matrix;
  }

  std::size_t n_negative(const DenseMatrix &matrix)
  {
    return std::ranges::count_if(decompose_symmetric(matrix).values,
                                 [](const double value) { return value < 0; });
  }

  TEST(SymmetricFactors, SolveAndCountWhateverTheSigns)
  {
    std::mt19937 random(1);
    for (const double diagonal : {20., 1., 0., -20.})
    {
      const DenseMatrix matrix = random_symmetric(17, diagonal, random);
      SymmetricFactors factors;
      factors.factorize(matrix, 17);
      EXPECT_EQ(factors.n_negative_eigenvalues(), n_negative(matrix));
      std::vector<double> vector = matrix.symmetric_product(std::vector<double>(17, 1.));
      factors.solve(vector);
      EXPECT_THAT(vector, testing::Each(testing::DoubleNear(1, 1e-10)));
    }
  }

  TEST(CliqueFactors, EqualTheDenseSum)
  {
    constexpr int n = 60;
    std::mt19937 random(2);
    std::vector<int> all(n);
    std::iota(all.begin(), all.end(), 0);
    IndexLists cliques;
    for (int first = 0; first < n; first += 4)
    {
      std::vector<int> clique = {first,     first + 1,       first + 2,
                                 first + 3, (first + 5) % n, static_cast<int>(random() % n)};
      sort_and_drop_copies(clique);
      cliques.push_back(clique);
    }
    const CliquePattern pattern(cliques, all, n, MPI_COMM_SELF);
    using Purpose = CliqueFactors::Purpose;
    for (const Purpose purpose : {Purpose::solve_definite, Purpose::solve})
    {
      CliqueMatrix matrix(pattern);
      DenseMatrix sum(n, n);
      for (std::size_t k = 0; k < cliques.size(); ++k)
      {
        const std::span<int> clique = cliques[k];
        std::ranges::sort(clique, {}, [&](const int index) { return pattern.rows[index]; });
        const DenseMatrix part =
          random_symmetric(clique.size(), purpose == Purpose::solve ? 0 : 10, random);
        matrix.add(clique, part);
        for (std::size_t i = 0; i < clique.size(); ++i)
          scatter(part.row(i), 1, clique, sum.row(clique[i]));
      }
      const CliqueFactors factors(matrix, purpose);
      DenseMatrix vector = single_row(sum.symmetric_product(std::vector<double>(n, 1.)));
      factors.solve(vector);
      for (const double value : vector.values())
        EXPECT_NEAR(value, 1, 1e-9);
      EXPECT_EQ(factors.n_negative_eigenvalues(), n_negative(sum));
    }
  }

  TEST(SplitCholesky, SolvesWhateverLiesBetweenTheHalves)
  {
    constexpr int n = 100;
    std::mt19937 random(3);
    for (const int n_between : {0, 1, 7})
    {
      DenseMatrix matrix = random_symmetric(n, 30, random);
      IndexLists columns;
      std::vector<double> values;
      for (int j = 0; j < n; ++j)
      {
        std::vector<int> rows;
        for (int i = j; i < n; ++i)
          if (j < 40 && i >= 40 && i < n - n_between)
            matrix[i][j] = 0;
          else
          {
            rows.push_back(i);
            values.push_back(matrix[i][j]);
          }
        columns.push_back(rows);
      }
      const Dissection dissection = Dissection::of(columns).value();
      EXPECT_THAT(dissection.starts, testing::ElementsAre(0, 40, n - n_between, n));

      DenseMatrix vectors(0, n);
      for (const double value : {1., -2.})
        vectors.append_row(matrix.symmetric_product(std::vector<double>(n, value)));
      SplitCholesky(columns, values, dissection).solve(vectors.values());
      EXPECT_THAT(std::vector(vectors[0], vectors[1]),
                  testing::Each(testing::DoubleNear(1, 1e-12)));
      EXPECT_THAT(std::vector(vectors[1], vectors[2]),
                  testing::Each(testing::DoubleNear(-2, 1e-12)));

      values.back() = 0;
      EXPECT_THROW(SplitCholesky(columns, values, dissection), ComputationError);
    }
  }

  TEST(Davidson, FindsAnEigenvectorThatItsStartLacks)
  {
    // K is diagonal with the squares, G is the identity, and the guesses skip the second vector.
    constexpr std::size_t n = 50;
    const auto times_squares = [](const ConstValues u, const int power)
    {
      std::vector<double> result(u.begin(), u.end());
      for (std::size_t k = 0; k < n; ++k)
        result[k] *= std::pow(k + 1, 2 * power);
      return result;
    };
    DenseMatrix guesses(3, n);
    guesses[0][0] = guesses[1][2] = guesses[2][3] = 1;
    Davidson method = Davidson::from_guesses(
      {MPI_COMM_SELF, [&](const ConstValues u) { return times_squares(u, 0); },
       [&](const ConstValues u) { return times_squares(u, 1); },
       [&](DenseMatrix &rows)
       {
         for (std::size_t k = 0; k < rows.n_rows(); ++k)
           std::ranges::copy(times_squares(rows.row(k), -1), rows[k]);
       }},
      guesses);
    const Davidson::Goal goal{2, 0, 1e-6, 30};
    ASSERT_TRUE(method.iterate(goal));
    ASSERT_NEAR(method.values()[1], 1. / 9, 1e-12);
    EXPECT_FALSE(method.confirm(2, 1.0001 / 9, std::vector<double>(n, 1.)));
    ASSERT_TRUE(method.iterate(goal));
    EXPECT_NEAR(method.values()[1], 1. / 4, 1e-10);
    EXPECT_TRUE(method.confirm(2, 1.0001 / 4, std::vector<double>(n, 1.)));
  }
} // namespace
