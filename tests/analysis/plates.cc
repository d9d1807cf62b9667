#include <analysis/shells.h>

namespace
{
  using namespace shells;

  /**
   * Lévy's solution for the load sin πx on a unit plate that is simply supported at x = 0 and 1,
   * clamped at y = 0 and free at y = 1: w = f(y) sin πx / π⁴, where with s = πy
   * f = 1 − cosh s + a (sinh s − s cosh s) + b s sinh s.
   */
  struct LevyPlate
  {
    LevyPlate()
    {
      // At the free edge f'' − ν f = 0 and f''' − (2 − ν) f' = 0.
      const double s = std::sinh(pi);
      const double c = std::cosh(pi);
      const Point moment(-c - nu * (1 - c), -s - pi * c - nu * (s - pi * c),
                         2 * c + (1 - nu) * pi * s);
      const Point shear((1 - nu) * s, -2 * c + (1 - nu) * pi * s,
                        3 * s + pi * c - (2 - nu) * (s + pi * c));
      const Vector coefficients = cross_product_3d(moment, shear);
      a = coefficients[1] / coefficients[0];
      b = coefficients[2] / coefficients[0];
    }

    double deflection(const Point &at) const
    {
      const double s = pi * at[1];
      return (1 - std::cosh(s) + a * (std::sinh(s) - s * std::cosh(s)) + b * s * std::sinh(s)) *
             std::sin(pi * at[0]) / std::pow(pi, 4);
    }

    static constexpr double nu = 0.3;
    double a, b;
  };

  double levy_error(const Surface &surface,
                    const Coupling coupling,
                    const unsigned int degree,
                    const unsigned int elements)
  {
    Model model = unit_plate(surface);
    model.supports = {support("x == 0; x == 1", Fixed::diaphragm),
                      support("y == 0", Fixed::clamped)};
    model.loads = {
      area_load([](const SurfacePoint &at) { return Point(0, 0, std::sin(pi * at.position[0])); })};
    Settings settings = settings_for(degree, elements);
    settings.discretization.coupling = coupling;

    const LevyPlate exact;
    double sum = 0;
    double count = 0;
    Problem(model, settings)
      .solve()
      .for_each_element(5,
                        [&](const std::vector<PointValues> &grid)
                        {
                          for (const PointValues &values : grid)
                          {
                            sum +=
                              std::pow(values.displacement[2] - exact.deflection(values.point), 2);
                            count += 1;
                          }
                        });
    return std::sqrt(sum / count);
  }

  double rate(const Surface &surface,
              const Coupling coupling,
              const unsigned int degree,
              const unsigned int elements)
  {
    return std::log2(levy_error(surface, coupling, degree, elements) /
                     levy_error(surface, coupling, degree, 2 * elements));
  }

  TEST(Plates, ConformingCouplingConvergesAtTheDegreePlusOne)
  {
    for (unsigned int degree = 1; degree <= 6; ++degree)
      EXPECT_GT(rate(Surface(rectangle(1, 1)), Coupling::conforming, degree, degree < 5 ? 8 : 6),
                degree + 0.75)
        << degree;
    EXPECT_GT(rate(Surface(rectangle(1, 1, {2, 3})), Coupling::conforming, 2, 4), 2.75);
  }

  TEST(Plates, HybridCouplingConvergesAtTheDegreePlusOne)
  {
    for (unsigned int degree = 2; degree <= 4; ++degree)
    {
      EXPECT_GT(rate(Surface(rectangle(1, 1)), Coupling::hybrid, degree, 8), degree + 0.75)
        << degree;
      EXPECT_GT(rate(Surface(samples::skew_square()), Coupling::hybrid, degree, 6), degree + 0.5)
        << degree;
    }
  }

  TEST(Plates, BothCouplingsAgreeOnAnLShape)
  {
    Model model = unit_plate(Surface(
      {samples::plate(0, 1, 0, 1), samples::plate(1, 2, 0, 1), samples::plate(0, 1, 1, 2)}));
    model.supports = {support("x == 2", Fixed::clamped)};
    model.loads = {pressure(1)};
    Settings settings = settings_for(3, 10);
    const double hybrid = Problem(model, settings).solve().evaluate({0, 2, 0}).displacement[2];
    settings.discretization.coupling = Coupling::conforming;
    EXPECT_NEAR(Problem(model, settings).solve().evaluate({0, 2, 0}).displacement[2] / hybrid, 1,
                2e-3);
  }

  TEST(Plates, AnEdgeMomentAndAPrescribedRotationBendAlike)
  {
    Model model = model_of(Surface(samples::scrambled(samples::skew_square(), 2)), 1, 12, 0);
    model.supports = {support("x == 0", Fixed::clamped)};
    Load moment;
    moment.edges = "x == 1";
    moment.moment_per_length = Vector(Point(0, 1, 0));
    const Solution by_moment = Problem(model, settings_for(5, 8)).solve({moment});
    model.supports.push_back(support("x == 1", Fixed::rotation));
    model.supports.back().rotation = Vector(Point(0, 1, 0));
    for (const Solution &solution : {by_moment, Problem(model, settings_for(5, 8)).solve()})
    {
      const PointValues tip = solution.evaluate({1, 0.4, 0});
      EXPECT_NEAR(tip.displacement[2], -0.5, 1e-6);
      // The upper face is stretched.
      EXPECT_NEAR(tip.moment[0][0] * tip.normal[2], 1, 1e-3);
      EXPECT_NEAR(statics_of(solution).strain_energy, 0.5, 1e-6);
    }
  }

  TEST(Plates, EachSupportOfAProppedCantileverTakesItsShare)
  {
    Model model = model_of(Surface(rectangle(1, 1)), 0.01, 1e7, 0);
    model.supports = {support("x == 0", Fixed::clamped), support("x == 1", Fixed::z)};
    model.loads = {pressure(1)};
    for (const Coupling coupling : {Coupling::hybrid, Coupling::conforming})
    {
      Settings settings = settings_for(4, 2);
      settings.discretization.coupling = coupling;
      const StaticResults results = statics_of(Problem(model, settings).solve());
      EXPECT_NEAR(results.support_reactions[0].second[2], 5. / 8, 1e-9);
      EXPECT_NEAR(results.support_reactions[1].second[2], 3. / 8, 1e-9);
    }
  }

  TEST(Plates, BothCouplingsFindTheSameReactionsOnACurvedShell)
  {
    Model model = roof();
    model.supports = {support("y == 0", Fixed::clamped), support("y == 50", Fixed::diaphragm)};
    Settings settings = settings_for(4, 12);
    const StaticResults hybrid = statics_of(Problem(model, settings).solve());
    settings.discretization.coupling = Coupling::conforming;
    const StaticResults conforming = statics_of(Problem(model, settings).solve());
    for (unsigned int s = 0; s < 2; ++s)
      EXPECT_LT(
        (conforming.support_reactions[s].second - hybrid.support_reactions[s].second).norm(),
        1e-3 * hybrid.load.norm());
  }

  TEST(Plates, AFreeSolutionHasNoRigidMotion)
  {
    Model model = model_of(Surface(rectangle(2, 1)), 0.1, 10, 0.25);
    model.loads = {edge_load("x == 0; x == 2", [](const SurfacePoint &at)
                             { return Point(at.position[0] - 1, 0, 0); })};
    for (const Coupling coupling : {Coupling::hybrid, Coupling::conforming})
    {
      Settings settings = settings_for(2, 2);
      settings.discretization.coupling = coupling;
      const Solution solution = Problem(model, settings).solve();
      EXPECT_EQ(solution.summary().free_motions.size(), 6U);
      EXPECT_LT((solution.evaluate({2, 1, 0}).displacement - Point(1, -0.125, 0)).norm(), 1e-9);
      EXPECT_NEAR(statics_of(solution).strain_energy, 1, 1e-9);
    }
  }

  TEST(Plates, ImpossibleSupportsAreRefused)
  {
    Model model = unit_plate();
    model.loads = {pressure(1)};
    model.supports = {support("x == 0", Fixed::pinned)};
    EXPECT_REFUSAL(Problem(model, settings_for(2, 2)).solve(), "rotation about y");

    model.supports.push_back(support("y == 0", Fixed::pinned));
    model.supports.back().displacement = Vector(Point(0, 0, 1));
    Settings settings = settings_for(2, 2);
    EXPECT_REFUSAL(Problem(model, settings).solve(), "differ by 1");
    settings.discretization.coupling = Coupling::conforming;
    EXPECT_REFUSAL(Problem(model, settings).solve(), "Coupling = hybrid");
  }
} // namespace
