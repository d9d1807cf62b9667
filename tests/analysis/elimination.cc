#include <analysis/shells.h>

// The routes that assemble no mixed matrix. These tests also run on two ranks.
namespace
{
  using namespace shells;

  Solution solve_with(const Model &model, Settings settings, const std::string &method)
  {
    settings.solver.method = method;
    Solution solution = Problem(model, settings).solve();
    EXPECT_EQ(solution.summary().solver.method, method);
    return solution;
  }

  /// A long arch with a row of short ones at its end, so that one patch is large and eight are
  /// small.
  Model uneven_roof()
  {
    samples::Patches patches;
    const NurbsPatch whole = samples::patches_of(cylinder_sector(25, 50, {-40, 40})).front();
    patches.push_back(whole.part(1, 0, 0.84));
    for (unsigned int k = 0; k < 8; ++k)
      patches.push_back(whole.part(1, 0.84 + 0.02 * k, 0.86 + 0.02 * k));
    Model model = roof();
    model.surface = Surface(patches);
    return model;
  }

  TEST(Elimination, TakesLargeAndSmallPatchesTogether)
  {
    Settings settings;
    settings.discretization.element_size = 1.6;
    const Solution solution = solve_with(uneven_roof(), settings, "block");
    EXPECT_NEAR(solution.evaluate(roof_edge).displacement[2], -0.3005924566, 1e-6);
    EXPECT_NEAR(statics_of(solution).reaction[2] / (90 * solution.summary().area), 1, 1e-7);
    const double stress =
      solve_with(uneven_roof(), settings, "direct").evaluate(roof_edge).von_mises.top;
    EXPECT_NEAR(solution.evaluate(roof_edge).von_mises.top / stress, 1, 1e-6);
  }

  TEST(Elimination, KeepsItsDigitsOnManyVeryThinPatches)
  {
    for (const double thickness : {1e-2, 1e-4, 1e-5})
    {
      Model model = model_of(Surface(cylinder_sector(10, 1, {0, 90}, {24, 1})), thickness, 1000, 0);
      model.supports = {support("x == 0", Fixed::clamped)};
      model.loads = {edge_load("z == 0", Vector(Point(0.1 * std::pow(thickness, 3), 0, 0)))};
      const Solution solution = Problem(model, settings_for(4, 1)).solve();
      EXPECT_NEAR(solution.evaluate({10, 0.5, 0}).displacement[0], 0.3 * pi, 1e-5) << thickness;
      EXPECT_NEAR(solution.evaluate({0, 0.5, 10}).moment.norm() / std::pow(thickness, 3), 1, 1e-4);
    }
  }

  void expect_same_eigenvalues(const Model &model,
                               const Analysis analysis,
                               const unsigned int n_modes,
                               Settings settings)
  {
    settings.analysis = analysis;
    settings.n_modes = n_modes;
    const auto values = [&](const std::string &method)
    {
      const Summary summary = solve_with(model, settings, method).summary();
      return summary.frequencies ? summary.frequencies.value() : summary.buckling_factors.value();
    };
    const std::vector<double> counted = values("direct");
    const std::vector<double> iterated = values("block");
    ASSERT_EQ(iterated.size(), counted.size());
    for (std::size_t k = 0; k < counted.size(); ++k)
      EXPECT_NEAR(iterated[k] / counted[k], 1, 1e-6) << k;
  }

  TEST(Elimination, IteratesToTheModesThatTheInertiaCounts)
  {
    expect_same_eigenvalues(unit_plate(), Analysis::modes, 9, settings_for(3, 14));
    expect_same_eigenvalues(sphere(0.05), Analysis::modes, 7, settings_for(2, 12));
    Settings settings;
    settings.discretization.degree = 2;
    settings.discretization.element_size = 2;
    expect_same_eigenvalues(uneven_roof(), Analysis::modes, 5, settings);
  }

  TEST(Elimination, IteratesToBucklingFactorsInAClusterAndUnderTension)
  {
    Model tube = model_of(Surface(cylinder_sector(1, 1, {0, 360})), 0.02, 1000);
    tube.supports = {support("boundary", Fixed::diaphragm)};
    tube.loads = {edge_load("boundary", [](const SurfacePoint &at)
                            { return Point(0, 1e-2 * (1 - 2 * at.position[1]), 0); })};
    Settings settings = settings_for(3, 1);
    settings.discretization.elements = {{48, 12}};
    expect_same_eigenvalues(tube, Analysis::buckling, 3, settings);

    Model plate = unit_plate();
    plate.supports = {support("boundary", Fixed::z)};
    for (const double compression : {1., -1.})
    {
      plate.loads = {edge_load("x == 0; x == 1", [=](const SurfacePoint &at)
                               { return Point(compression * (1 - 2 * at.position[0]), 0, 0); }),
                     edge_load("y == 0; y == 1", [](const SurfacePoint &at)
                               { return Point(0, 5 * (2 * at.position[1] - 1), 0); })};
      expect_same_eigenvalues(plate, Analysis::buckling, 2, settings_for(3, 14));
    }
  }
} // namespace
