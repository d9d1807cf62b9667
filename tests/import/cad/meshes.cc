#include <mixshell/analysis/problem.h>

#include <geometry/selection/select.h>
#include <import/cad/reading.h>
#include <import/cad/shapes.h>
#include <support/scratch_file.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_out.h>
#include <deal.II/grid/tria.h>

#include <gmsh.h>

using namespace mixshell;

namespace
{
  /// The Scordelis-Lo roof as Gmsh meshes it, with its arcs in the groups "ends" and "front".
  struct RoofMesh : ScratchFile
  {
    RoofMesh(const int order, const std::map<std::string, double> &options, const int sign = 1)
      : ScratchFile("", ".msh")
    {
      gmsh::initialize(0, nullptr, false);
      gmsh::option::setNumber("General.Terminal", 0);
      gmsh::option::setNumber("Mesh.MeshSizeMax", 7);
      for (const auto &[name, value] : options)
        gmsh::option::setNumber(name, value);

      namespace occ = gmsh::model::occ;
      const double x = 25 * std::sin(40 * pi / 180);
      const double z = 25 * std::cos(40 * pi / 180);
      const int front =
        occ::addCircleArc(occ::addPoint(-x, 0, z), occ::addPoint(0, 0, 0), occ::addPoint(x, 0, z));
      gmsh::vectorpair swept;
      occ::extrude({{1, front}}, 0, 50, 0, swept);
      occ::synchronize();
      gmsh::model::setPhysicalName(1, gmsh::model::addPhysicalGroup(1, {front, swept[0].second}, 3),
                                   "ends");
      gmsh::model::setPhysicalName(1, gmsh::model::addPhysicalGroup(1, {front}, 4), "front");
      gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {sign * swept[1].second}, 7),
                                   "Vault");
      gmsh::model::mesh::generate(2);
      gmsh::model::mesh::setOrder(order);
      if (options.contains("Mesh.PartitionCreateTopology"))
        gmsh::model::mesh::partition(2);
      gmsh::write(path.string());
      gmsh::finalize();
    }
  };

  Surface read_mesh(const std::string &text, const std::string &ending)
  {
    return read_surface({ScratchFile(text, ending).path});
  }

  /// Three unit squares at one edge.
  const std::string tee_ucd =
    "8 4 0 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 1 1 0\n5 0 -1 0\n6 1 -1 0\n7 0 0 1\n8 1 0 1\n"
    "1 1 quad 1 2 4 3\n2 1 quad 5 6 2 1\n3 2 quad 1 2 8 7\n4 5 line 7 8\n";
} // namespace

TEST(GmshMeshes, CurvedElementsGiveTheRoof)
{
  for (const double quadrilaterals : {0., 1.})
  {
    const Surface surface =
      read_surface({RoofMesh(4, {{"Mesh.RecombineAll", quadrilaterals}}).path});
    EXPECT_THAT(surface.notices(), testing::Not(testing::Contains(testing::HasSubstr("faceted"))));
    Model model(surface);
    model.sections = {{"", "Vault", 0.25, 4.32e8, 0, 0}};
    model.supports.emplace_back().edges = "ends";
    model.supports[0].fixed = Fixed::diaphragm;
    model.loads.emplace_back().force_per_area = dealii::Tensor<1, 3>({0, 0, -90});
    Settings settings;
    settings.discretization.elements = {1, 1};
    const Solution solution = Problem(model, settings).solve();
    EXPECT_NEAR(solution.evaluate({16.06969, 25, 19.15111}).displacement[2], -0.3005924566, 1e-4);
  }
}

TEST(GmshMeshes, KeepTheirGroupsInEveryVersion)
{
  for (const double version : {2.2, 4.1})
    for (const double binary : {0., 1.})
    {
      const Surface surface = read_surface({RoofMesh(2, {{"Mesh.MshFileVersion", version},
                                                         {"Mesh.Binary", binary},
                                                         {"Mesh.RecombineAll", binary},
                                                         {"Mesh.SecondOrderIncomplete", 1}})
                                              .path});
      const Topology &topology = surface.topology();
      EXPECT_NEAR(surface.area(), 50 * 25 * 80 * pi / 180, 0.1);
      EXPECT_EQ(select_edges(topology, "ends"), select_edges(topology, "y == 0; y == 50"));
      EXPECT_EQ(select_edges(topology, "boundary id 3"), select_edges(topology, "ends"));
      EXPECT_EQ(select_edges(topology, "front"), select_edges(topology, "y == 0"));
      EXPECT_EQ(select_edges(topology, "boundary id 4"), select_edges(topology, "front"));
      EXPECT_EQ(select_patches(topology, "material id 7").size(), topology.patches.size());
    }
}

TEST(GmshMeshes, GetNoEdgesFromTheCutsBetweenPartitions)
{
  const Surface surface = read_surface({RoofMesh(1, {{"Mesh.PartitionCreateTopology", 1}}).path});
  const Topology &topology = surface.topology();
  EXPECT_EQ(select_edges(topology, "ends"), select_edges(topology, "y == 0; y == 50"));
  EXPECT_REFUSAL(select_edges(topology, "boundary id 7"), "matches no edge");
}

TEST(GmshMeshes, AreReversedByANegativeTagInEveryVersion)
{
  const auto upwards = [](const double version, const int sign)
  {
    const std::string text = content_of(RoofMesh(1, {{"Mesh.MshFileVersion", version}}, sign).path);
    const Surface surface = read_mesh("$Comments\nfirst\n$EndComments\n" + text, ".msh");
    const auto base = surface.topology().patches[0].nurbs.derivatives({0.5, 0.5}).first;
    return cross_product_3d(base[0], base[1])[2] > 0;
  };
  for (const double version : {2.2, 4.1})
    EXPECT_NE(upwards(version, -1), upwards(version, 1));
}

TEST(GmshMeshes, SayThatFlatCellsAreFacets)
{
  const Surface surface = read_surface({RoofMesh(1, {}).path});
  EXPECT_NOTICE(surface, "faceted");
  EXPECT_THAT(surface.topology().patches,
              testing::Each(testing::Field(&Patch::share, testing::Each(1))));
}

TEST(GmshMeshes, AreRefusedIfBroken)
{
  const std::string text = content_of(RoofMesh(1, {}).path);
  EXPECT_REFUSAL(read_mesh("", ".msh"), "empty");
  EXPECT_REFUSAL(read_mesh("Point(1) = {0, 0, 0};\n", ".msh"), "not a Gmsh mesh");
  EXPECT_REFUSAL(read_mesh(text.substr(0, text.size() - 100), ".msh"), "cut off");
  const std::string nodes =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n";
  EXPECT_REFUSAL(read_mesh(nodes + "$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n", ".msh"),
                 "no triangles or quadrilaterals");
  EXPECT_REFUSAL(read_mesh(nodes + "$Elements\n1\n1 2 2 1 1 1 2 9\n$EndElements\n", ".msh"),
                 "Gmsh cannot read");
}

TEST(GridInMeshes, KeepJunctionsAndIds)
{
  const Surface surface = read_mesh(tee_ucd, ".inp");
  const Topology &topology = surface.topology();
  EXPECT_NEAR(surface.area(), 3, 1e-12);
  EXPECT_EQ(topology.edges.at(select_edges(topology, "y*y + z*z == 0").at(0)).sides.size(), 3);
  EXPECT_EQ(select_edges(topology, "boundary id 5"), select_edges(topology, "z == 1"));
  EXPECT_EQ(select_patches(topology, "material id 2"), select_patches(topology, "y == 0"));
}

TEST(GridInMeshes, ComeInManyFormats)
{
  // Each is the rectangle (0,0,0), (2,0,0), (2,3,4), (0,3,4).
  const std::map<std::string, std::string> files = {
    {".inp", "*HEADING\nplate\n*NODE\n1, 0, 0, 0\n2, 2, 0, 0\n3, 2, 3, 4\n4, 0, 3, 4\n*ELEMENT, "
             "TYPE=S4R, ELSET=EB1\n1, 1, 2, 3, 4\n"},
    {".vtk",
     "# vtk DataFile Version 3.0\nplate\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 double\n0 0 "
     "0\n2 0 0\n2 3 4\n0 3 4\nCELLS 2 8\n3 0 1 2\n3 0 2 3\nCELL_TYPES 2\n5 5\n"},
    {".unv", "-1\n2411\n1 1 1 11\n0 0 0\n2 1 1 11\n2 0 0\n3 1 1 11\n2 3 4\n4 1 1 11\n0 3 "
             "4\n-1\n-1\n2412\n1 44 2 1 7 4\n1 2 3 4\n-1\n"},
    {".obj", "v 0 0 0\nv 2 0 0\nv 2 3 4\nv 0 3 4\nf 1 2 3 4\n"}};
  for (const auto &[ending, text] : files)
  {
    SCOPED_TRACE(ending);
    EXPECT_NEAR(read_mesh(text, ending).area(), 10, 1e-12);
    EXPECT_REFUSAL(read_mesh("", ending), ending);
    EXPECT_REFUSAL(read_mesh(text.substr(0, text.size() - 8), ending), ending);
  }
}

TEST(GridInMeshes, ComeFromGridOut)
{
  dealii::Triangulation<2, 3> grid;
  dealii::GridGenerator::hyper_cube(grid, 0, 2, /*colorize=*/true);
  grid.refine_global(1);
  dealii::GridOut out;
  out.set_flags(dealii::GridOutFlags::Vtu(/*serialize_triangulation=*/true));
  out.set_flags(dealii::GridOutFlags::Ucd(/*write_preamble=*/true, /*write_faces=*/true));
  out.set_flags(dealii::GridOutFlags::Msh(/*write_faces=*/true));
  for (const std::string format : {"vtu", "vtk", "ucd", "msh"})
  {
    SCOPED_TRACE(format);
    std::ostringstream text;
    out.write(grid, text, dealii::GridOut::parse_output_format(format));
    const Surface surface = read_mesh(text.str(), "." + format);
    EXPECT_NEAR(surface.area(), 4, 1e-12);
    EXPECT_EQ(select_edges(surface.topology(), "boundary id 1"),
              select_edges(surface.topology(), "x == 2"));
  }
}
