#include <support/shells.h>

#include <deal.II/physics/transformations.h>

#include <fmt/core.h>
#include <gtest/gtest.h>

using namespace mixshell;
using namespace samples;

namespace
{
  /// A structure that is held where y = 0, with a point at which it is loaded and observed.
  struct Structure
  {
    std::string name;
    Patches patches;
    Fixed fixed;
    Point point;
    Vector force = Point(0.5, 0.2, -1);
  };

  std::vector<Structure> structures()
  {
    const auto along_y = [](const Point &p) { return Point(-p[1], p[0], p[2]); };
    return {
      {"panel", patches_of(cylinder_sector(2, 3, {-30, 50}, {2, 1})), Fixed::clamped, {0, 3, 2}},
      {"plate", skew_square(), Fixed::clamped, {1, 1, 0}},
      {"beam", mapped(t_beam(5), along_y), Fixed::pinned, {1, 5, 0}},
      {"box", cube(), Fixed::pinned, {0.4, 1, 0.3}},
      {"dome",
       mapped(patches_of(sphere_sector(1, {0, 360}, {0, 90})),
              [](const Point &p) { return Point(p[0], p[2], -p[1]); }),
       Fixed::clamped,
       {0.6, 0.8, 0}}};
  }

  /// A change of the frame and of the unit of length. Forces keep their unit.
  struct Frame
  {
    dealii::Tensor<2, 3> rotation = dealii::unit_symmetric_tensor<3>();
    Point origin;
    double scale = 1;

    Point operator()(const Point &point) const { return origin + scale * rotation * point; }
  };

  Frame random_frame(const unsigned int seed, const double scale)
  {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> number(-3, 3);
    const Point axis = {number(random), number(random), number(random)};
    return {dealii::Physics::Transformations::Rotations::rotation_matrix_3d(
              Vector(axis / axis.norm()), number(random)),
            100 * scale * Point{number(random), number(random), number(random)}, scale};
  }

  const Vector weight = Point(1, -2, -3);

  /// The results in the structure's own frame and units.
  struct Answer
  {
    Vector displacement, reaction, load;
    double energy = 0;
  };

  Answer answer(const Structure &structure, const Frame &frame, const Settings &settings)
  {
    Model model = shell(Surface(mapped(structure.patches, frame)), 0.05 * frame.scale);
    model.sections[0].youngs_modulus /= frame.scale * frame.scale;
    const Vector y = frame.rotation * Point(0, 1, 0);
    hold(model, fmt::format("({})*x + ({})*y + ({})*z == {}", y[0], y[1], y[2], y * frame.origin),
         structure.fixed);
    add_load(model).force_per_area = frame.rotation * weight / (frame.scale * frame.scale);
    add_load(model).point = frame(structure.point);
    model.loads.back().force = frame.rotation * structure.force;

    const Solution solution = solve(model, settings);
    return {solution.evaluate(frame(structure.point)).displacement * frame.rotation / frame.scale,
            statics(solution).reaction * frame.rotation,
            weight * model.surface.area() / (frame.scale * frame.scale) + structure.force,
            statics(solution).strain_energy / frame.scale};
  }

  void expect_same(const Answer &a, const Answer &b, const double tolerance)
  {
    EXPECT_LT(deviation(a.displacement, b.displacement), tolerance);
    EXPECT_NEAR(a.energy / b.energy, 1, tolerance);
    EXPECT_LT(deviation(-a.reaction, a.load), 1e-6);
  }
} // namespace

TEST(Invariance, UnderMotionAndChangeOfUnits)
{
  unsigned int seed = 0;
  for (const Structure &structure : structures())
  {
    const Answer reference = answer(structure, {}, mesh(3, 4));
    for (const double scale : {1., 1e3, 1e-3})
    {
      SCOPED_TRACE(fmt::format("{}, scale {}", structure.name, scale));
      expect_same(answer(structure, random_frame(++seed, scale), mesh(3, 4)), reference, 1e-7);
    }
  }
}

TEST(Invariance, UnderOrderAndOrientationOfPatches)
{
  for (const Formulation formulation : {Formulation::m_n_mixed, Formulation::m_mixed})
    for (Structure structure : structures())
    {
      Settings settings = mesh(3, 4);
      settings.discretization.formulation = formulation;
      const Answer reference = answer(structure, {}, settings);
      for (unsigned int seed = 1; seed <= 2; ++seed)
      {
        SCOPED_TRACE(fmt::format("{}, seed {}", structure.name, seed));
        structure.patches = scrambled(structure.patches, seed);
        expect_same(answer(structure, {}, settings), reference, 1e-7);
      }
    }
}

/// Splitting changes the discrete spaces, so the answers agree only as far as they have converged.
TEST(Invariance, UnderSplittingOfPatches)
{
  std::mt19937 random(1);
  std::uniform_real_distribution<double> position(0.35, 0.65);
  for (Structure structure : structures())
  {
    SCOPED_TRACE(structure.name);
    structure.force = 0; // Under a point force they converge slowly.
    const Answer reference = answer(structure, {}, mesh(4, 8));
    // Only one patch is split, so its neighbours meet the halves along a part of their sides.
    const NurbsPatch whole = structure.patches.back();
    const double cut = position(random);
    structure.patches.back() = whole.part(1, 0, cut);
    structure.patches.push_back(whole.part(1, cut, 1));
    expect_same(answer(structure, {}, mesh(4, 8)), reference, 5e-3);
  }
}

TEST(Balance, SupportsShareEveryKindOfLoad)
{
  for (unsigned int seed = 0; seed < 4; ++seed)
  {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> number(0.1, 0.9);
    const auto vector = [&] {
      return Vector(Point{number(random), -number(random), number(random)});
    };
    const std::array<Vector, 4> given = {vector(), vector(), vector(), vector()};

    Model model = shell(Surface(scrambled(t_beam(5), seed)), 0.1);
    hold(model, "x == 0", Fixed::clamped);
    hold(model, "x == 5 && y == 0", Fixed::y | Fixed::z);
    add_load(model).force_per_area = given[0];
    add_load(model).acceleration = given[1];
    add_load(model).edges = "y == 1";
    model.loads.back().force_per_length = given[2];
    model.loads.back().moment_per_length = vector();
    add_load(model).point = Point(5 * number(random), 0, -2 * number(random));
    model.loads.back().force = given[3];

    const StaticResults results = statics(solve(model, mesh(2 + seed, 3)));
    const Vector total = 20 * given[0] + 2 * given[1] + 5 * given[2] + given[3];
    EXPECT_LT(deviation(-results.reaction, total), 1e-8);
    ASSERT_EQ(results.support_reactions.size(), 2);
    const Vector &prop = results.support_reactions[1].second;
    EXPECT_LT(deviation(-results.support_reactions[0].second - prop, total), 1e-8);
    EXPECT_NEAR(prop[0], 0, 1e-8);
  }
}
