#include <formulation/loads/load_sites.h>

#include <algorithm>

namespace mixshell
{
  bool reaches(const Footprint &footprint, const Mesh &mesh, const Cell &cell)
  {
    const auto has_edge = [&](const unsigned int side)
    {
      return mesh.touches(cell, side) &&
             footprint.acts_on_edge(mesh.topology.patches[cell.patch].edges[side]);
    };
    return footprint.patches[cell.patch] ||
           std::ranges::any_of(std::array{0U, 1U, 2U, 3U}, has_edge) ||
           (footprint.point && footprint.point->patch == cell.patch &&
            mesh.cell_at(*footprint.point) == cell);
  }

  LoadSites::LoadSites(Shapes &shapes,
                       const Footprint &load,
                       const Cell &cell,
                       const unsigned int n_points)
    : shapes(shapes)
    , load(load)
    , cell(cell)
    , topology(shapes.shell.topology)
    , n_points(n_points)
    , window{cell.patch, shapes.values.mesh.parameters(cell, {0, 0}),
             shapes.values.mesh.parameters(cell, {1, 1})}
    , find([&shell = shapes.shell](const PatchPoint &point)
           { return shell.sections.at(shell.topology, point); })
  {
    if (!load.flanks.empty())
    {
      std::vector<SurfacePoint> points;
      for (const dealii::Point<2> &unit :
           {dealii::Point<2>(0, 0), {1, 0}, {0, 1}, {1, 1}, {0.5, 0.5}})
        points.push_back(find(window.at(0.998 * unit + dealii::Point<2>(0.001, 0.001))));
      with_flanks = steep_among(load.flanks, points, 5);
      with_flanks.insert(with_flanks.begin(), load.curves.begin(), load.curves.end());
    }
    if (const Curves &all = load.flanks.empty() ? load.curves : with_flanks; !all.empty())
      curves = level_sets_on(all, find, window, topology.size);
    // Nothing jumps at a flank, so it is followed only roughly.
    for (std::size_t k = load.curves.size(); k < with_flanks.size(); ++k)
    {
      curves->noise[k] = 1;
      curves->is_steep = true;
    }
  }

  void LoadSites::visit_all(const SiteVisitor &visit)
  {
    if (load.point)
      visit({find(*load.point),
             1,
             {},
             {},
             [&]
             {
               shapes.reinit(cell, shapes.values.mesh.unit_point(cell, load.point->parameters));
               return 0U;
             }});
    else if (load.region.is_line() || !load.edges.empty())
      visit_lines(visit);
    else
      visit_area(visit);
  }

  void LoadSites::visit_area(const SiteVisitor &visit)
  {
    const auto visit_inside = [&](const LoadSite &site)
    {
      if (load.region.contains(site.at.position, 1e-10 * topology.size))
        visit(site);
    };
    const std::vector<SquarePoint> points =
      curves ? quadrature_between(*curves, n_points) : std::vector<SquarePoint>();
    if (points.empty())
    {
      shapes.reinit(cell);
      for (unsigned int q = 0; q < shapes.n_points(); ++q)
        visit_inside({shapes.surface_point(q), shapes.measure(q), {}, {}, [q] { return q; }});
    }
    const dealii::Tensor<1, 2> extent = window.upper - window.lower;
    for (const SquarePoint &point : points)
    {
      const PatchPoint place = window.at(point.point);
      visit_inside({find(place),
                    point.weight * extent[0] * extent[1] * kinematics_at(topology, place).area,
                    {},
                    {},
                    [&]
                    {
                      shapes.reinit(cell, point.point);
                      return 0U;
                    }});
    }
  }

  void LoadSites::visit_segment(const Segment &segment,
                                const std::optional<unsigned int> side,
                                const std::function<bool(const SurfacePoint &)> &is_wanted,
                                const SiteVisitor &visit)
  {
    const Mesh &mesh = shapes.values.mesh;
    std::vector<double> ends = curves ? crossings(*curves, segment) : std::vector<double>();
    ends.insert(ends.begin(), 0);
    ends.push_back(1);
    const auto unit_point = [&](const double s) { return (1 - s) * segment[0] + s * segment[1]; };
    const dealii::Tensor<1, 2> direction =
      window.at(segment[1]).parameters - window.at(segment[0]).parameters;
    const LineRule &gauss = shapes.gauss_rule();
    for (std::size_t k = 1; k < ends.size(); ++k)
    {
      const SurfacePoint middle = find(window.at(unit_point((ends[k - 1] + ends[k]) / 2)));
      // A line is known less well than where it ends, so each piece is judged as a whole.
      const double length = find(window.at(unit_point(ends[k]))).position.distance(middle.position);
      const double tolerance = std::min(rounding_tolerance(topology), 0.3 * length);
      if (!load.region.contains(middle.position, tolerance) ||
          !load.region.is_on_line(middle.position, std::max(tolerance, 0.02 * length)) ||
          !is_wanted(middle))
        continue;
      for (std::size_t q = 0; q < gauss.points.size(); ++q)
      {
        const dealii::Point<2> unit = unit_point(std::lerp(ends[k - 1], ends[k], gauss.points[q]));
        const Vector3 velocity =
          along(direction,
                topology.patches[cell.patch].nurbs.derivatives(window.at(unit).parameters).first);
        visit({find(window.at(unit)), gauss.weights[q] * (ends[k] - ends[k - 1]) * velocity.norm(),
               velocity / velocity.norm(), side,
               [&]
               {
                 if (side)
                   shapes.reinit(cell, *side,
                                 LineRule(mesh.degree, {unit[direction_along(*side)]}));
                 else
                   shapes.reinit(cell, unit);
                 return 0U;
               }});
      }
    }
  }

  void LoadSites::visit_chords(const std::size_t equation, const SiteVisitor &visit)
  {
    const double tolerance = rounding_tolerance(topology);
    const NurbsPatch &nurbs = topology.patches[cell.patch].nurbs;
    const SurfacePoint inside = find({cell.patch, {0.43, 0.59}});
    // Two equations may give one curve.
    const auto is_new = [&](const SurfacePoint &at)
    {
      return std::ranges::none_of(std::span(load.curves).first(equation),
                                  [&](const auto &earlier) {
                                    return is_on_curve(earlier, at, tolerance) &&
                                           !is_on_curve(earlier, inside, tolerance);
                                  });
    };
    for (const Segment &chord : chords_of(curves.value(), equation))
    {
      const auto runs_along = [&](const unsigned int side)
      {
        const auto is_near = [&](const dealii::Point<2> &end)
        {
          const dealii::Point<2> own = window.at(end).parameters;
          return nurbs.position(own).distance(nurbs.position(
                   point_on_side(side, own[direction_along(side)]))) <= 2 * tolerance;
        };
        return load.acts_on_edge(topology.patches[cell.patch].edges[side]) &&
               std::ranges::all_of(chord, is_near);
      };
      if (chord[0] != chord[1] && std::ranges::none_of(std::array{0U, 1U, 2U, 3U}, runs_along))
        visit_segment(chord, std::nullopt, is_new, visit);
    }
  }

  void LoadSites::visit_lines(const SiteVisitor &visit)
  {
    const Mesh &mesh = shapes.values.mesh;
    for (unsigned int side = 0; side < 4; ++side)
      if (mesh.touches_first_side(cell, side) &&
          load.acts_on_edge(topology.patches[cell.patch].edges[side]))
        visit_segment(
          {point_on_side(side, 0), point_on_side(side, 1)}, side,
          [](const SurfacePoint & /*at*/) { return true; }, visit);
    for (std::size_t equation = 0; equation < load.region.n_equations && load.patches[cell.patch];
         ++equation)
      visit_chords(equation, visit);
  }
} // namespace mixshell
