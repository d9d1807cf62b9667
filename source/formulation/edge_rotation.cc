#include <formulation/edge_rotation.h>

#include <algorithm>

namespace mixshell
{
  namespace
  {
    /// h̄.
    double mean_height(const Topology &topology, const Edge &edge, const double position)
    {
      double sum = 0;
      for (const EdgeSide &side : edge.sides)
        sum += kinematics_at(topology, side.at(position)).height(side.side);
      return sum / static_cast<double>(edge.sides.size());
    }
  } // namespace

  Vector3 multiplier_axis(const Topology &topology, const Edge &edge, const double position)
  {
    // The height is undefined at an end that is a pole.
    const double inside = std::clamp(position, 1e-9, 1 - 1e-9);
    const EdgeSide &side = edge.sides.front();
    const Vector3 along_edge =
      kinematics_at(topology, side.at(inside)).base[direction_along(side.side)];
    return -mean_height(topology, edge, inside) / along_edge.norm() * along_edge;
  }

  double multiplier_slope(const Shapes &side, const unsigned int point)
  {
    const unsigned int patch = side.values.cell().patch;
    const unsigned int direction = direction_along(side.side());
    const Edge &edge = side.values.mesh.edge(patch, side.side());
    const bool reversed = std::ranges::any_of(
      edge.sides, [&](const EdgeSide &own)
      { return own.patch == patch && own.side == side.side() && own.reversed; });
    const double parameter = side.values.parameters(point)[direction];
    const double sign =
      reversed ? -tangent(side.side())[direction] : tangent(side.side())[direction];
    return sign / mean_height(side.shell.topology, edge, reversed ? 1 - parameter : parameter);
  }

  void add_kink_penalty(Shapes &side, DenseMatrix &matrix)
  {
    const Mesh &mesh = side.values.mesh;
    const Cell &cell = side.values.cell();
    const unsigned int s = side.side();
    const bool collapsed = mesh.edge(cell.patch, s).collapsed;
    const double span = mesh.extent(cell)[s / 2];

    std::vector<double> roots;
    std::vector<double> slopes;
    for (unsigned int point = 0; point < side.n_points(); ++point)
    {
      // A collapsed side has no length, so the line beside it stands in.
      const PatchPoint beside{cell.patch,
                              side.values.parameters(point) - span / mesh.degree * outer_normal(s)};
      const Kinematics at = collapsed ? kinematics_at(mesh.topology, beside) : side.at[point];
      const double thickness =
        side.shell.sections.at(cell.patch, side.values.geometry(point).position, at.normal)
          .thickness;
      const double rigidity = Elasticity::bending(side.section(), thickness).rigidity();
      const double length = side.values.weight(point) * at.base[direction_along(s)].norm();
      roots.push_back(mesh.degree * std::sqrt(rigidity * length / (span * at.height(s))));
      slopes.push_back(collapsed ? 1 / at.height(s) : multiplier_slope(side, point));
    }

    DenseMatrix kinks;
    side.tabulate_displacement(
      kinks,
      [&](const unsigned int point, const Jet<Vector3> &v)
      {
        const Kinematics &at = side.at[point];
        return dealii::Point<1>(
          collapsed ? 0 : roots[point] * at.tilt(v) * at.conormal(s) / at.height(s));
      });
    for (unsigned int point = 0; point < side.n_points(); ++point)
      side.set_multipliers(kinks[point], point, 0, -roots[point] * slopes[point]);
    matrix.add_product(kinks, kinks);
  }
} // namespace mixshell
