#include <base/errors.h>
#include <geometry/topology/side.h>
#include <model/region.h>
#include <model/sections.h>

#include <algorithm>

namespace mixshell
{
  namespace
  {
    void append(Curves &curves, const std::vector<Expression> &formulas)
    {
      for (const Expression &formula : formulas)
        curves.emplace_back(
          [formula](const SurfacePoint &at) {
            return formula(std::array{at.position[0], at.position[1], at.position[2]});
          });
    }

    /// How much a curve's function changes within a distance.
    double
    change_within(const Curves::value_type &curve, const SurfacePoint &at, const double distance)
    {
      const double value = curve(at);
      double largest = 0;
      for (unsigned int c = 0; c < 3; ++c)
      {
        SurfacePoint moved = at;
        moved.position[c] += distance;
        moved.normal[c] += 1e-10;
        if (const double change = std::abs(curve(moved) - value); std::isfinite(change))
          largest = std::max(largest, change);
      }
      return largest;
    }
  } // namespace

  double rounding_tolerance(const Topology &topology)
  {
    return 1e-4 * topology.size + 2 * topology.deviation.value_or(0);
  }

  bool is_on_curve(const Curves::value_type &curve, const SurfacePoint &at, const double tolerance)
  {
    return std::abs(curve(at)) <= change_within(curve, at, tolerance);
  }

  Region::Region(const std::string &owner,
                 const std::string &where_text,
                 const std::string &line_text)
  {
    const auto parse = [&](const std::string &entry, std::string text)
    {
      for (std::size_t k = 0; (k = text.find(';')) != std::string::npos;)
        text.replace(k, 1, "||");
      return at_place(owner + "/" + entry, [&] { return Condition(text); });
    };
    if (!line_text.empty())
    {
      append(curves, line.emplace(parse("Line", line_text)).equations());
      n_equations = curves.size();
      if (n_equations == 0)
        throw InputError(owner + "/Line", "A curve needs an equation.",
                         "Write one such as x == 3. For a part of the surface use Where.");
      append(curves, line->borders());
    }
    if (!where_text.empty())
      append(curves, where.emplace(parse("Where", where_text)).borders());
  }

  InputError Region::nowhere(const std::string &place, const std::string &among)
  {
    return {place, "The condition holds nowhere on the " + among + ".",
            "Compare it with the extent that `mixshell inspect` gives."};
  }

  bool Region::contains(const dealii::Point<3> &point, const double tolerance) const
  {
    return !where || where->holds_near(point, tolerance);
  }

  bool Region::is_on_line(const dealii::Point<3> &point, const double tolerance) const
  {
    return !line || line->holds_near(point, tolerance);
  }

  bool Region::contains_edge(const Topology &topology, const unsigned int edge) const
  {
    const SideCurve curve(topology, edge);
    const double tolerance =
      std::min(rounding_tolerance(topology), 0.1 * curve.box().diagonal() + topology.tolerance);
    return contains(curve.position(0.5), tolerance) && is_on_line(curve.position(0.5), tolerance);
  }

  std::vector<unsigned int> Region::edges_on_line(const Topology &topology) const
  {
    std::vector<unsigned int> edges;
    const PointFinder find = points_of(topology);
    for (unsigned int e = 0; e < topology.edges.size(); ++e)
    {
      const Edge &edge = topology.edges[e];
      const auto holds_at = [&](const auto &equation, const PatchPoint &point)
      { return is_on_curve(equation, find(point), rounding_tolerance(topology)); };
      // An equation that holds on the patches too, as z == 0 does on a plate, makes no curve.
      const auto traces_it = [&](const auto &equation)
      {
        return std::ranges::all_of(std::array{0.5, 0., 0.21, 0.83, 1.}, [&](const double s)
                                   { return holds_at(equation, edge.sides.front().at(s)); }) &&
               std::ranges::any_of(edge.sides,
                                   [&](const EdgeSide &side) {
                                     return !holds_at(equation, {side.patch, {0.43, 0.59}});
                                   });
      };
      if (!edge.collapsed && std::ranges::any_of(std::span(curves).first(n_equations), traces_it))
        edges.push_back(e);
    }
    return edges;
  }

  PointFinder points_of(const Topology &topology)
  {
    return [&topology](const PatchPoint &point) -> SurfacePoint
    {
      return {topology.patches[point.patch].nurbs.position(point.parameters),
              normal_at(topology, point)};
    };
  }

  Curves
  steep_among(const Curves &flanks, const std::vector<SurfacePoint> &points, const double rise)
  {
    Curves steep;
    std::vector<double> values(points.size());
    for (const auto &flank : flanks)
    {
      std::ranges::transform(points, values.begin(), std::cref(flank));
      if (const auto [least, most] = std::ranges::minmax(values); most - least > rise)
        steep.push_back(flank);
    }
    return steep;
  }

  LevelSets level_sets_on(const Curves &curves,
                          const PointFinder &find,
                          const PatchWindow &window,
                          const double size)
  {
    LevelSets sets{
      [&curves, &find, window](const dealii::Point<2> &unit, const std::span<double> values)
      {
        const SurfacePoint at = find(window.at(unit));
        for (std::size_t k = 0; k < curves.size(); ++k)
          values[k] = curves[k](at);
      },
      {}};
    const SurfacePoint sample = find(window.at({0.43, 0.59}));
    for (const auto &curve : curves)
      sets.noise.push_back(
        change_within(curve, sample, 1e-11 * size + 1e-14 * sample.position.norm()));
    return sets;
  }
} // namespace mixshell
