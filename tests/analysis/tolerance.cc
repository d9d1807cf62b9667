#include <analysis/shells.h>

// These tests also run on two ranks.
namespace
{
  using namespace shells;

  Settings to_tolerance(const double tolerance)
  {
    Settings settings;
    settings.discretization.tolerance = tolerance;
    return settings;
  }

  /// Navier's series for a unit force at (x, y) on the simply supported unit plate.
  double navier_energy(const double x, const double y)
  {
    double sum = 0;
    for (int m = 1; m < 600; ++m)
      for (int n = 1; n < 600; ++n)
        sum += std::pow(std::sin(m * pi * x) * std::sin(n * pi * y) / (m * m + n * n), 2);
    return 2 * sum / std::pow(pi, 4);
  }

  Model plate_with_force()
  {
    Model model = unit_plate();
    model.supports = {support("boundary", Fixed::pinned)};
    model.loads = {point_load({0.37, 0.61, 0}, {0, 0, 1})};
    return model;
  }

  TEST(Tolerance, EachEstimateIsNearTheTrueError)
  {
    const Solution solution = Problem(plate_with_force(), to_tolerance(1e-4)).solve();
    const Summary &summary = solution.summary();
    EXPECT_TRUE(summary.tolerance_reached);
    EXPECT_LE(summary.estimated_error.value(), 1e-4);
    ASSERT_GT(summary.refinement_steps.size(), 2U);
    const double exact = navier_energy(0.37, 0.61);
    for (const RefinementStep &step : summary.refinement_steps)
      EXPECT_GT(step.estimated_error, 0.5 * std::abs(step.strain_energy / exact - 1));
    EXPECT_LT(solution.previous_step().value().summary().unknowns, summary.unknowns);

    double sum = 0;
    solution.for_each_element(1,
                              [&](const std::vector<PointValues> &grid) { sum += grid[0].error; });
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    EXPECT_NEAR(sum, summary.estimated_error.value(), 1e-12);
  }

  TEST(Tolerance, ALimitOnSizeIsStated)
  {
    Settings settings = to_tolerance(1e-9);
    settings.discretization.maximum_unknowns = 1000;
    const Summary summary = Problem(plate_with_force(), settings).solve().summary();
    EXPECT_FALSE(summary.tolerance_reached);
    EXPECT_LT(summary.unknowns, 1100U);
    EXPECT_THAT(summary.warnings, testing::Contains(testing::HasSubstr("is not reached")));
  }

  TEST(Tolerance, NeedsNoRefinementWithoutStrain)
  {
    Model model = roof();
    model.supports = {support("y == 0", Fixed::clamped)};
    model.supports[0].displacement = Vector(Point(1, 2, 3));
    model.loads.clear();
    const Solution solution = Problem(model, to_tolerance(1e-6)).solve();
    EXPECT_EQ(solution.summary().refinement_steps.size(), 1U);
    EXPECT_LT((solution.evaluate(roof_edge).displacement - Point(1, 2, 3)).norm(), 1e-8);
  }

  TEST(Tolerance, HoldsForFrequencies)
  {
    Settings settings = to_tolerance(1e-4);
    settings.analysis = Analysis::modes;
    settings.n_modes = 4;
    const double frequency =
      Problem(plate_with_force(), settings).solve().summary().frequencies.value().at(3);
    EXPECT_NEAR(std::pow(frequency / (40 * pi), 2), 1, 1e-4);
  }
} // namespace
