#pragma once

#include <mixshell/base/exceptions.h>
#include <mixshell/model/field.h>

#include <geometry/primitives/level_sets.h>
#include <geometry/selection/condition.h>
#include <geometry/topology/topology.h>

#include <optional>
#include <string>
#include <vector>

namespace mixshell
{
  /// The entries Where and Line of a section, a support or a load.
  class Region
  {
  public:
    /// Either text may be empty. @p owner is the place in messages, such as "Loads/wheel".
    Region(const std::string &owner, const std::string &where, const std::string &line = {});

    static InputError nowhere(const std::string &place, const std::string &among);

    bool is_limited() const { return where.has_value(); }

    bool is_line() const { return line.has_value(); }

    /// Whether Where holds there or within @p tolerance.
    bool contains(const dealii::Point<3> &point, double tolerance) const;

    bool is_on_line(const dealii::Point<3> &point, double tolerance) const;

    /// Whether Where holds at the middle of an edge.
    bool contains_edge(const Topology &topology, unsigned int edge) const;

    /// The edges all along which the equation of Line holds. The rest of it may hold on a part.
    std::vector<unsigned int> edges_on_line(const Topology &topology) const;

    /// Where either entry may begin to hold. The first are the equations of Line.
    Curves curves;
    std::size_t n_equations = 0;

  private:
    std::optional<Condition> where, line;
  };

  /// Users round coordinates by up to this much.
  double rounding_tolerance(const Topology &topology);

  /// Whether the curve passes within about @p tolerance of the point.
  bool is_on_curve(const Curves::value_type &curve, const SurfacePoint &at, double tolerance);

  /// A rectangle in the parameters of a patch.
  struct PatchWindow
  {
    PatchPoint at(const dealii::Point<2> &unit) const
    {
      return {patch,
              {std::lerp(lower[0], upper[0], unit[0]), std::lerp(lower[1], upper[1], unit[1])}};
    }

    unsigned int patch = 0;
    dealii::Point<2> lower = {0, 0}, upper = {1, 1};
  };

  using PointFinder = std::function<SurfacePoint(const PatchPoint &)>;

  /// Gives position and normal, for curves that do not depend on the thickness.
  PointFinder points_of(const Topology &topology);

  /// Those whose functions change by more than @p rise among the points.
  Curves steep_among(const Curves &flanks, const std::vector<SurfacePoint> &points, double rise);

  /// The curves as functions on a window. The first two arguments must outlive the result.
  LevelSets level_sets_on(const Curves &curves,
                          const PointFinder &find,
                          const PatchWindow &window,
                          double size);
} // namespace mixshell
