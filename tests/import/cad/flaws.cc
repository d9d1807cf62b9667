#include <import/cad/reading.h>
#include <import/cad/shapes.h>
#include <import/isolation.h>

#include <unistd.h>

#include <random>
#include <regex>

using namespace mixshell;
using dealii::Point;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;

namespace
{
  /// The number that follows "olerance to" in a message.
  std::string advised_tolerance(const std::string &message)
  {
    std::smatch match;
    std::regex_search(message, match, std::regex("olerance to ([0-9.e-]*[0-9])"));
    return match[1];
  }

  NurbsPatch flat_through(const std::vector<Point<3>> &corners)
  {
    return {{KnotVector(1), KnotVector(1)}, corners};
  }
} // namespace

TEST(FlawedFiles, LeaveOutHiddenSurfaces)
{
  const CadFile file(
    together({plate({0, 0, 0}, {2, 0, 0}, {0, 1, 0}), plate({0, 0, 5}, {2, 0, 0}, {0, 1, 0})}),
    ".iges");
  // The faces are in a group. These are the columns of the blank status and of the use flag.
  for (const auto &[column, value] : {std::pair(65, "01"), std::pair(69, "06")})
  {
    std::string text = content_of(file.path);
    text.replace(text.find("\n     144") + column, 2, value);
    const Surface surface = read_surface({ScratchFile(text, ".igs").path});
    EXPECT_NEAR(surface.area(), 2, 1e-9);
    EXPECT_NOTICE(surface, "hidden or construction");
  }
}

TEST(FlawedFiles, AreRefusedIfAPartIsLost)
{
  const CadFile file(
    together({plate({0, 0, 0}, {2, 0, 0}, {0, 1, 0}), plate({0, 0, 5}, {2, 0, 0}, {0, 1, 0})}),
    ".step");
  const std::string text =
    std::regex_replace(content_of(file.path), std::regex(R"(SURFACE_MODEL\('',\(#\d+)"),
                       "SURFACE_MODEL('',(#99999", std::regex_constants::format_first_only);
  EXPECT_REFUSAL(read_surface({ScratchFile(text, ".step").path}), "entity #");
}

TEST(Gaps, TheNarrowTipOfAFaceIsNone)
{
  const Surface surface =
    surface_of(together({polygon({{0, 0, 0}, {100, 0, 0}, {100, 0.2, 0}}),
                         polygon({{0, 0, 0}, {100, 0.2, 0}, {100, 50, 0}, {0, 50, 0}})}));
  EXPECT_NEAR(surface.area(), 5000, 1e-6);
  EXPECT_THAT(surface.notices(), Not(Contains(HasSubstr("not joined"))));
}

TEST(Gaps, BetweenFacesCloseWithTheAdvisedTolerance)
{
  const CadFile file(
    together({plate({0, 0, 0}, {5, 0, 0}, {0, 5, 0}), plate({5.005, 0, 0}, {5, 0, 0}, {0, 5, 0})}),
    ".step");
  const std::string tolerance =
    advised_tolerance(read_surface({file.path}).topology().warnings.at(0));
  const Surface surface = read_cad({file.path}, {{"Sewing tolerance", tolerance}});
  EXPECT_EQ(surface.topology().n_pieces, 1);
  EXPECT_THAT(surface.topology().warnings, testing::IsEmpty());
}

TEST(Gaps, InAMeshCloseWithTheAdvisedTolerance)
{
  std::mt19937 generator(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
  const auto node = [&](const int i, const int j)
  {
    std::uniform_real_distribution<double> any(-1, 1);
    const double size = 1e-3 * std::pow(30, any(generator));
    return Point<3>(i + size * any(generator), j + size * any(generator), size * any(generator));
  };
  PatchSet mesh;
  mesh.is_mesh = true;
  for (int i = 0; i < 16; ++i)
    for (int j = 0; j < 16; ++j)
      for (const int k : {0, 1})
      {
        const Point<3> tip = node(i, j);
        mesh.patches.emplace_back(
          flat_through({tip, node(i + 1, j + k), tip, node(i + 1 - k, j + 1)}));
      }
  try
  {
    make_surface(mesh, {});
    ADD_FAILURE() << "The gaps were not refused.";
  }
  catch (const InputError &error)
  {
    const Surface surface =
      make_surface(mesh, {.tolerance = std::stod(advised_tolerance(error.remedy))});
    EXPECT_EQ(surface.topology().n_pieces, 1);
    EXPECT_THAT(surface.topology().gaps, testing::IsEmpty());
    EXPECT_NEAR(surface.area(), 256, 1);
  }
}

TEST(Slivers, ABluntTrailingEdgeIsClosed)
{
  const auto wall = [](const gp_XYZ &from, const gp_XYZ &to) {
    return plate(from, to - from, {0, 0, 900});
  };
  const CadFile file(
    together({wall({0, -20, 0}, {300, -0.01, 0}), wall({300, -0.01, 0}, {300, 0.01, 0}),
              wall({300, 0.01, 0}, {0, 20, 0}), wall({0, 20, 0}, {0, -20, 0})}),
    ".step");
  const Surface closed = read_cad({file.path}, {}, {.thickness = 1});
  EXPECT_NOTICE(closed, "closed face 1");
  EXPECT_NEAR(closed.area(), 900 * (40 + 2 * std::hypot(300, 20)), 50);
  for (const Edge &edge : closed.topology().edges)
  {
    const PatchPoint middle = edge.sides.front().at(0.5);
    const double z = closed.topology().patches[middle.patch].nurbs.position(middle.parameters)[2];
    EXPECT_EQ(edge.sides.size(), std::abs(z - 450) < 449.9 ? 2 : 1);
  }
  EXPECT_THAT(read_cad({file.path}, {{"Sewing tolerance", "0.01"}}).notices(),
              Not(Contains(HasSubstr("sliver"))));
}

TEST(Layouts, MayHaveCellsNarrowerThanTheTolerance)
{
  PatchSet layout;
  layout.deviation = 0;
  const std::array<double, 4> lines = {0, 1, 1 + 1e-6, 2};
  for (unsigned int k = 0; k < 3; ++k)
    layout.patches
      .emplace_back(flat_through(
        {{lines[k], 0, 0}, {lines[k + 1], 0, 0}, {lines[k], 1, 0}, {lines[k + 1], 1, 0}}))
      .face = 0;
  const Surface surface = make_surface(layout, {});
  EXPECT_EQ(surface.topology().n_pieces, 1);
  EXPECT_NEAR(surface.area(), 2, 1e-12);
}

TEST(IsolatedReaders, HaveLimitsOnTheClockAndOnMemory)
{
  const auto waits = []
  {
    pause();
    return PatchSet();
  };
  EXPECT_REFUSAL(read_in_isolation({"part.step"}, waits, MPI_COMM_SELF, 1),
                 "did not end within 3 s");
  const auto hoards = []
  {
    PatchSet set;
    set.notices.emplace_back().reserve(std::size_t{9} << 30U);
    return set;
  };
  EXPECT_REFUSAL(read_in_isolation({"part.step"}, hoards, MPI_COMM_SELF), "memory limit of 8 GiB");
}
