#include <analysis/shells.h>

#include <mixshell/solver/linear_solver.h>

// These tests also run on two and three ranks, where they compare with the answer of one.
namespace
{
  using namespace shells;

  void expect_solvers_agree(const Model &model,
                            const unsigned int elements,
                            const Point &probe,
                            const Formulation formulation = Formulation::m_n_mixed)
  {
    Settings settings = settings_for(2, elements, "direct");
    settings.discretization.formulation = formulation;
    const Solution serial = Problem(model, settings, MPI_COMM_SELF).solve();
    const PointValues expected = serial.evaluate(probe);
    for (const std::string method : {"direct", "block", "multigrid"})
    {
      SCOPED_TRACE(method);
      settings.solver.method = method;
      const Solution solution = Problem(model, settings).solve();
      const PointValues values = solution.evaluate(probe);
      EXPECT_EQ(solution.summary().solver.method, method);
      EXPECT_EQ(solution.summary().unknowns, serial.summary().unknowns);
      EXPECT_LT((values.displacement - expected.displacement).norm(),
                1e-6 * expected.displacement.norm());
      EXPECT_NEAR(values.von_mises.top, expected.von_mises.top,
                  1e-6 * statics_of(serial).largest_von_mises.value);
      EXPECT_NEAR(statics_of(solution).strain_energy / statics_of(serial).strain_energy, 1, 1e-6);
      EXPECT_LE((statics_of(solution).reaction - statics_of(serial).reaction).norm(),
                1e-6 * statics_of(serial).reaction.norm());
    }
  }

  TEST(Solvers, AgreeOnTheRoofWithBothFormulations)
  {
    expect_solvers_agree(roof(), 24, roof_edge);
    expect_solvers_agree(roof(), 28, roof_edge, Formulation::m_mixed);
  }

  TEST(Solvers, AgreeOnAFoldedShell)
  {
    Model model = model_of(Surface(samples::scrambled(samples::t_beam(3), 1)), 0.1, 1e7);
    model.supports = {support("x == 0", Fixed::clamped)};
    model.loads = {point_load({3, 1, 0}, {0, 0, -10})};
    expect_solvers_agree(model, 13, {3, -1, 0});
  }

  TEST(Solvers, AgreeOnAClosedBoxWithoutSupports)
  {
    Model model = model_of(Surface(samples::cube()), 0.02, 1e7);
    model.loads = {pressure(1)};
    expect_solvers_agree(model, 8, {0.4, 0.3, 1});
  }

  TEST(Solvers, AgreeOnASphereWithPoles)
  {
    expect_solvers_agree(sphere(0.1), 6, {0, 0, 1});
  }

  TEST(Solvers, AgreeOnAPrescribedDisplacement)
  {
    Model model = roof();
    model.loads.clear();
    model.supports = {support("y == 0", Fixed::clamped), support("y == 50", Fixed::pinned)};
    model.supports[1].displacement = Vector(Point(0, 0.01, 0.1));
    model.loads = {area_load(Vector(Point(0, 0, -90)))};
    expect_solvers_agree(model, 24, roof_edge);
  }

  TEST(Solvers, WorkWithFewerElementsThanRanks)
  {
    Model model = unit_plate();
    model.supports = {support("x == 0", Fixed::clamped)};
    model.loads = {pressure(1)};
    expect_solvers_agree(model, 1, {0.5, 0.5, 0});
  }

  TEST(Solvers, ConformingCouplingGivesTheSerialAnswer)
  {
    Model model = roof();
    model.surface = Surface(cylinder_sector(25, 50, {-40, 40}, {2, 2}));
    Settings settings = settings_for(2, 5);
    settings.discretization.coupling = Coupling::conforming;
    EXPECT_NEAR(Problem(model, settings).solve().evaluate(roof_edge).displacement[2],
                Problem(model, settings, MPI_COMM_SELF).solve().evaluate(roof_edge).displacement[2],
                1e-10);
  }

  TEST(Solvers, NeedFewIterationsOnTheRoof)
  {
    EXPECT_LE(Problem(roof(), settings_for(3, 32, "block")).solve().summary().solver.iterations,
              30U);
    EXPECT_LE(Problem(roof(), settings_for(3, 32, "multigrid")).solve().summary().solver.iterations,
              100U);
  }

  TEST(Solvers, DirectIsAccurateOnAVeryThinStrip)
  {
    constexpr double thickness = 1e-4;
    Model model = model_of(Surface(cylinder_sector(10, 1, {0, 90})), thickness, 1000, 0);
    model.supports = {support("x == 0", Fixed::clamped)};
    model.loads = {edge_load("z == 0", Vector(Point(0.1 * std::pow(thickness, 3), 0, 0)))};
    Settings settings = settings_for(4, 1, "direct");
    settings.discretization.elements = {{20, 1}};
    EXPECT_NEAR(Problem(model, settings).solve().evaluate({10, 0.5, 0}).displacement[0], 0.3 * pi,
                1e-5);
  }

  TEST(Solvers, AutoFallsBackAndSaysSo)
  {
    Settings settings = settings_for(3, 32);
    settings.solver.maximum_iterations = 3;
    const Solution solution = Problem(roof(), settings).solve();
    EXPECT_EQ(solution.summary().solver.method, "direct");
    EXPECT_THAT(solution.summary().warnings, testing::Contains(testing::HasSubstr("takes over")));
    EXPECT_NEAR(solution.evaluate(roof_edge).displacement[2], -0.3005924566, 1e-7);
  }

  TEST(Solvers, AChosenSolverThatFailsGivesNoResult)
  {
    Settings settings = settings_for(3, 8, "block");
    settings.solver.maximum_iterations = 3;
    EXPECT_THROW(Problem(roof(), settings).solve(), ComputationError);
  }

  struct WrongSolver : LinearSolver
  {
    void initialize(const SaddlePointSystem & /*system*/) override {}

    unsigned int solve(std::vector<double> &solution,
                       const std::vector<double> &right_hand_side,
                       const IterationControl & /*control*/) override
    {
      solution = right_hand_side;
      return 1;
    }
  };

  TEST(Solvers, APluginsWrongAnswerIsCaught)
  {
    const Registration<WrongSolver> registration("wrong", "Solves nothing.");
    EXPECT_THROW(Problem(roof(), settings_for(2, 4, "wrong")).solve(), ComputationError);
  }

  TEST(Solvers, AProblemBeyondTheMemoryIsRefused)
  {
    EXPECT_REFUSAL(Problem(roof(), settings_for(6, 9000)).solve(), "too large for the memory");
  }

  TEST(Solvers, AnErrorOnOneRankReachesAll)
  {
    Model model = roof();
    model.loads = {area_load([](const SurfacePoint &at)
                             { return Point(0, 0, std::sqrt(45 - at.position[1])); })};
    EXPECT_REFUSAL(Problem(model, settings_for(2, 16)).solve(), "is not finite");
  }
} // namespace
