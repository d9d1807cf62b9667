#include <model/edge_planes.h>
#include <model/sections.h>

#include <algorithm>
#include <map>

namespace mixshell
{
  using Vector3 = dealii::Tensor<1, 3>;

  namespace
  {
    struct Plane
    {
      dealii::Point<3> point;
      Vector3 normal;
    };

    /// The samples of one of the user's edges.
    struct Curve
    {
      std::vector<dealii::Point<3>> points;
      std::vector<Vector3> surface_normals;
      unsigned int first_edge = 0;
    };

    /// The longest vector from the first point to another, less its part along a unit vector.
    Vector3 widest_reach(const Curve &curve, const Vector3 &ignored)
    {
      Vector3 widest;
      for (const dealii::Point<3> &point : curve.points)
      {
        Vector3 reach = point - curve.points.front();
        reach -= (reach * ignored) * ignored;
        if (reach.norm_square() > widest.norm_square())
          widest = reach;
      }
      return widest;
    }

    Plane plane_of(const Topology &topology, const Curve &curve)
    {
      const auto refuse = [&](const std::string &cause)
      {
        throw InputError("",
                         "A diaphragm or symmetry support needs a plane, but " +
                           describe_edge(topology, curve.first_edge) + ", " + cause + ".",
                         "List the fixed directions (x, y, z, rotation), or select other edges.");
      };
      const double precision = 10 * topology.tolerance + 2 * topology.deviation.value_or(0);
      const Vector3 chord = widest_reach(curve, {});
      const Vector3 along = chord / chord.norm();

      Vector3 across = widest_reach(curve, along);
      if (across.norm() <= std::min(precision, 1e-3 * chord.norm()))
      {
        across = {};
        const Vector3 &first = curve.surface_normals.front();
        for (const Vector3 &normal : curve.surface_normals)
        {
          if (cross_product_3d(normal, first).norm() > 0.02)
            refuse("is straight and the surface's normal is not the same all along it");
          across += std::copysign(1., normal * first) * normal;
        }
      }

      Plane plane{curve.points.front(), cross_product_3d(along, across)};
      plane.normal /= plane.normal.norm();
      for (const dealii::Point<3> &point : curve.points)
        if (std::abs((point - plane.point) * plane.normal) > precision + 1e-4 * chord.norm())
          refuse("does not lie in one");
      return plane;
    }

    /// Interpolated patches give a coordinate plane only roughly.
    Vector3 snapped_to_axis(const Vector3 &normal, const double tolerance)
    {
      for (unsigned int c = 0; c < 3; ++c)
        if (cross_product_3d(normal, dealii::Point<3>::unit_vector(c)).norm() < tolerance)
          return dealii::Point<3>::unit_vector(c);
      return normal;
    }
  } // namespace

  std::vector<Vector3> edge_planes(const Topology &topology, const std::vector<unsigned int> &edges)
  {
    const auto curve_of = [&](const unsigned int edge)
    { return std::pair(topology.edges[edge].number, topology.edges[edge].number ? 0 : edge); };
    using CurveName = decltype(curve_of(0));

    constexpr unsigned int n_intervals = 16;
    std::map<CurveName, Curve> curves;
    for (const unsigned int edge : edges)
    {
      Curve &curve = curves.try_emplace(curve_of(edge), Curve{{}, {}, edge}).first->second;
      for (const EdgeSide &side : topology.edges[edge].sides)
        for (unsigned int k = 0; k <= n_intervals; ++k)
        {
          const PatchPoint point = side.at(1. * k / n_intervals);
          curve.points.push_back(topology.patches[point.patch].nurbs.position(point.parameters));
          curve.surface_normals.push_back(normal_at(topology, point));
        }
    }

    std::vector<Plane> distinct;
    std::map<CurveName, Vector3> normals;
    for (const auto &[name, curve] : curves)
    {
      Plane plane = plane_of(topology, curve);
      plane.normal = snapped_to_axis(plane.normal, topology.deviation ? 2e-3 : 1e-7);
      const std::vector<dealii::Point<3>> &points = curve.points;
      const auto is_same = [&](const Plane &other)
      {
        const auto is_on_other = [&](const dealii::Point<3> &point)
        { return std::abs((point - other.point) * other.normal) < 1e-4 * topology.size; };
        return cross_product_3d(plane.normal, other.normal).norm() < 0.01 &&
               std::all_of(points.begin(), points.end(), is_on_other);
      };
      auto same = std::find_if(distinct.begin(), distinct.end(), is_same);
      if (same == distinct.end())
        same = distinct.insert(distinct.end(), plane);
      normals[name] = same->normal;
    }

    std::vector<Vector3> result;
    result.reserve(edges.size());
    for (const unsigned int edge : edges)
      result.push_back(normals[curve_of(edge)]);
    return result;
  }
} // namespace mixshell
