#include <mixshell/base/exceptions.h>

#include <spline/refinement.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

using namespace mixshell;
using dealii::Point;

namespace
{
  NurbsPatch random_patch()
  {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> number(0.5, 1.5);
    const std::array<KnotVector, 2> knots = {KnotVector(2, {0, 0, 0, 0.3, 1, 1, 1}),
                                             KnotVector(3, {2, 2, 2, 2, 3, 3, 4, 4, 4, 4})};
    std::vector<Point<3>> points;
    std::vector<double> weights;
    for (unsigned int k = 0; k < 24; ++k)
    {
      points.emplace_back(number(random), number(random), number(random));
      weights.push_back(number(random));
    }
    return {knots, points, weights};
  }

  const std::vector<Point<2>> samples = {{0, 0}, {0.1, 0.9}, {0.45, 0.2}, {0.8, 0.6}, {1, 1}};
} // namespace

TEST(NurbsPatch, DerivativesMatchDifferences)
{
  const NurbsPatch patch = random_patch();
  const Point<2> at(0.45, 0.2);
  const SurfaceDerivatives exact = patch.derivatives(at);
  for (unsigned int a = 0; a < 2; ++a)
  {
    const Point<2> step = 1e-5 * Point<2>::unit_vector(a);
    const SurfaceDerivatives ahead = patch.derivatives(at + step);
    const SurfaceDerivatives behind = patch.derivatives(Point<2>(at - step));
    EXPECT_LT(((ahead.position - behind.position) / 2e-5 - exact.first[a]).norm(), 1e-7);
    for (unsigned int b = 0; b < 2; ++b)
      EXPECT_LT(((ahead.first[b] - behind.first[b]) / 2e-5 - exact.second[a == b ? a : 2]).norm(),
                1e-6);
  }
}

TEST(NurbsPatch, KeepsItsShapeWhenRewritten)
{
  const NurbsPatch patch = random_patch();
  const NurbsPatch fine =
    patch.refined({KnotVector(4, {0, 0, 0, 0, 0, 0.1, 0.3, 0.3, 0.3, 0.7, 1, 1, 1, 1, 1}),
                   KnotVector(3, {0, 0, 0, 0, 0.25, 0.5, 0.5, 0.9, 1, 1, 1, 1})});
  for (const Point<2> &at : samples)
  {
    const Point<3> position = patch.position(at);
    EXPECT_LT(fine.position(at).distance(position), 1e-13);
    EXPECT_LT(patch.reversed(1).position({at[0], 1 - at[1]}).distance(position), 1e-13);
    EXPECT_LT(patch.transposed().position({at[1], at[0]}).distance(position), 1e-13);
    EXPECT_LT(
      patch.part(0, 0.2, 0.7).position(at).distance(patch.position({0.2 + at[0] / 2, at[1]})),
      1e-13);
  }
}

TEST(BezierExtraction, GivesTheUniformQuadraticSpline)
{
  const BezierExtraction extraction = bezier_extraction(uniform_knots(2, 5), 2);
  const std::array<std::array<double, 3>, 3> expected = {{{0.5, 0, 0}, {0.5, 1, 0.5}, {0, 0, 0.5}}};
  for (unsigned int i = 0; i < 3; ++i)
    for (unsigned int j = 0; j < 3; ++j)
      EXPECT_NEAR(extraction[i][j], expected[i][j], 1e-14);
}

TEST(Interpolation, ReproducesALine)
{
  const KnotVector basis(3, {0, 0, 0, 0, 0.1, 0.5, 0.5, 1, 1, 1, 1});
  std::vector<dealii::Tensor<1, 3>> values(basis.n_functions());
  for (unsigned int f = 0; f < values.size(); ++f)
    values[f] = Point<3>(1, greville_point(basis, f), 0);
  const auto coefficients = interpolate(basis, values);
  for (unsigned int f = 0; f < values.size(); ++f)
    EXPECT_LT((coefficients[f] - values[f]).norm(), 1e-14);
}

TEST(KnotVector, RefusesBrokenKnots)
{
  EXPECT_THROW(KnotVector(2, {0, 0, 1, 1}), InputError);
  EXPECT_THROW(KnotVector(1, {0, 0, 0.7, 0.3, 1, 1}), InputError);
  EXPECT_THROW(KnotVector(2, {0, 1, 2, 3, 4, 5}), InputError);
  EXPECT_THROW(KnotVector(1, {0, 0, 0, 1, 1}), InputError);
  EXPECT_THROW(KnotVector(1, {0, 0, NAN, 1, 1}), InputError);
  EXPECT_THROW(KnotVector(1, {1, 1, 1, 1}), InputError);
}
