#include <geometry/selection/locate.h>
#include <geometry/selection/select.h>
#include <model/edge_planes.h>
#include <model/region.h>
#include <model/restraints.h>
#include <model/sections.h>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace mixshell
{
  using Vector3 = dealii::Tensor<1, 3>;

  namespace
  {
    void include(Directions &directions, Vector3 direction)
    {
      for (const Vector3 &known : directions)
        direction -= (direction * known) * known;
      if (direction.norm() > 1e-3)
        directions.push_back(direction / direction.norm());
    }

    Directions fixed_directions(const Support &support, const Vector3 &plane_normal = {})
    {
      const Fixed fixed = support.fixed;
      Directions directions;
      const std::array<Fixed, 3> axes = {Fixed::x, Fixed::y, Fixed::z};
      for (unsigned int c = 0; c < 3; ++c)
        if (includes(fixed, axes[c]))
          include(directions, dealii::Point<3>::unit_vector(c));
      if (support.direction)
        include(directions, *support.direction / support.direction->norm());
      if (includes(fixed, Fixed::across_plane))
        include(directions, plane_normal);
      if (includes(fixed, Fixed::diaphragm))
        for (unsigned int c = 0; c < 3; ++c)
          include(directions, cross_product_3d(plane_normal, dealii::Point<3>::unit_vector(c)));
      return directions;
    }

    bool needs_plane(const Fixed fixed)
    {
      return includes(fixed, Fixed::diaphragm) || includes(fixed, Fixed::across_plane);
    }

    constexpr std::array<Fixed, 3> turns = {Fixed::rx, Fixed::ry, Fixed::rz};

    bool has_turns(const Fixed fixed)
    {
      return std::ranges::any_of(turns, [&](const Fixed turn) { return includes(fixed, turn); });
    }

    [[noreturn]] void refuse_at_point(const std::string &place)
    {
      throw InputError(place, "A single point has no plane, and no edge to turn about.",
                       "Use pinned or a list of x, y, z there, or select edges.");
    }
  } // namespace

  Restraints::Restraints(const Topology &topology,
                         const Links &links,
                         std::vector<Support> all_supports)
    : supports(std::move(all_supports))
  {
    for (unsigned int s = 0; s < supports.size(); ++s)
    {
      const Support &support = supports[s];
      check_entries(s);
      if (support.stiffness || support.rotational_stiffness)
        add_springs(topology, links, s);
      if (support.fixed == Fixed::nothing)
        continue;
      if (!support.link.empty())
        add_link(links, s);
      else if (support.point)
        add_point(topology, s);
      else
        add_edges(topology, s);
      if (!support.stiffness)
        comment_on_motion(topology, s);
    }
  }

  void Restraints::check_entries(const unsigned int s) const
  {
    const Support &support = supports[s];
    const Fixed fixed = support.fixed;
    const bool at_link = !support.link.empty();
    const bool on_patches = !support.patches.empty() && !support.point;
    const bool on_edges = !support.edges.empty() || !support.line.empty();
    if (std::ranges::count(std::array{support.point.has_value(), !support.edges.empty(),
                                      !support.line.empty(), at_link, on_patches},
                           true) != 1)
      throw InputError("Supports/" + support.name,
                       "A support acts on Edges or at a Point, or on a Line, a Link or Patches.",
                       "Give exactly one of them.");
    if ((support.point || at_link) && !support.where.empty())
      throw InputError(place(s, "Where"), "A point has no parts.",
                       "Remove this entry, or give Edges.");
    if (fixed == Fixed::nothing && !support.stiffness && !support.rotational_stiffness)
      throw InputError(place(s, "Fixed"), "The support holds nothing.", "Say what is fixed.");
    if (fixed != Fixed::nothing && on_patches)
      throw InputError(place(s, "Fixed"), "Patches can only rest on springs.",
                       "Fix nothing and give a Stiffness, or select Edges.");
    if (includes(fixed, Fixed::direction) != support.direction.has_value())
      throw InputError(place(s, "Direction"), "It goes with Fixed = direction.", "Give both.");
    if (support.direction && !std::isnormal(support.direction->norm()))
      throw InputError(place(s, "Direction"), "It has no finite length.",
                       "Give a vector that is not zero.");
    if (has_turns(fixed) && !at_link)
      throw InputError(place(s, "Fixed"), "Only a link has the rotations rx, ry and rz.",
                       "Give a Link, or use rotation on Edges.");
    if (includes(fixed, Fixed::twist) && !on_edges)
      refuse_at_point(place(s, "Fixed"));
    if (support.rotational_stiffness && !on_edges && !at_link)
      throw InputError(place(s, "Rotational stiffness"), "It acts about an edge or at a link.",
                       "Give Edges or a Link, or remove this entry.");
    if (support.displacement && !support.stiffness && !needs_plane(fixed) &&
        fixed_directions(support).empty())
      throw InputError(place(s, "Displacement"), "No component of the displacement is fixed.",
                       "List the prescribed components in Fixed.");
    if (support.rotation && !support.rotational_stiffness && !has_turns(fixed) &&
        (support.point || !includes(fixed, Fixed::rotation)))
      throw InputError(place(s, "Rotation"), "The support does not hold the rotation of an edge.",
                       "Select Edges and add rotation to Fixed, or remove this entry.");
  }

  std::array<double, 4> Restraints::stiffness(const unsigned int support,
                                              const SurfacePoint &point) const
  {
    const Support &given = supports[support];
    const Vector3 along = given.stiffness ? given.stiffness(point) : Vector3();
    const std::array<double, 4> values = {
      along[0], along[1], along[2],
      given.rotational_stiffness ? given.rotational_stiffness(point) : 0};
    for (unsigned int k = 0; k < 4; ++k)
      if (!(values[k] >= 0) || !std::isfinite(values[k]))
        throw InputError(place(support, k < 3 ? "Stiffness" : "Rotational stiffness"),
                         fmt::format("A value at {} is {}.", to_text(point.position), values[k]),
                         "Give values that are finite and not negative.");
    return values;
  }

  void
  Restraints::add_springs(const Topology &topology, const Links &links, const unsigned int support)
  {
    const Support &given = supports[support];
    Springs &own = springs.emplace_back(
      Springs{{topology, "Supports/" + given.name, given.where, given.line}, support});
    for (const Curves *const curves : {&given.stiffness.curves, &given.rotational_stiffness.curves})
      own.curves.insert(own.curves.end(), curves->begin(), curves->end());
    own.flanks = given.stiffness.flanks;

    if (!given.link.empty())
      own.link = links.number_of(given.link, place(support, "Link"));
    else if (given.point)
      own.cover_point(topology, *given.point, given.patches);
    else if (!given.patches.empty())
      own.cover_patches(topology, given.patches);
    else
      own.edges = edge_choice("Supports", given).find_curves(topology, warnings);
    own.warn_if_empty(topology);
    warnings.insert(warnings.end(), own.warnings.begin(), own.warnings.end());

    if (given.stiffness && includes(given.fixed, Fixed::pinned))
      warnings.push_back(place(support, "Stiffness") +
                         ": It has no effect on what is fixed. Fix less.");
    if (given.rotational_stiffness && includes(given.fixed, Fixed::rotation))
      warnings.push_back(place(support, "Rotational stiffness") +
                         ": It has no effect on what is fixed. Fix less.");
  }

  void Restraints::add_link(const Links &links, const unsigned int support)
  {
    const Support &given = supports[support];
    if (needs_plane(given.fixed))
      throw InputError(place(support, "Fixed"), "A link has no plane.",
                       "Use a list of x, y, z, rx, ry and rz.");
    AtLink &restraint = at_links.emplace_back(AtLink{
      support, links.number_of(given.link, place(support, "Link")), fixed_directions(given), {}});
    for (unsigned int c = 0; c < 3; ++c)
      if (includes(given.fixed, turns[c]) || includes(given.fixed, Fixed::rotation))
        restraint.axes.push_back(dealii::Point<3>::unit_vector(c));

    const auto comment_on =
      [&](const VectorField &field, const Directions &directions, const char *const entry)
    {
      const Vector3 value = field ? field(links[restraint.link].point()) : Vector3();
      if (value.norm() > 0 && !holds(directions, value / value.norm(), 1 - 1e-6))
        warnings.push_back(
          place(support, entry) +
          ": A component that is not fixed has no effect. Add it to Fixed, or give it as zero.");
    };
    if (!given.stiffness)
      comment_on(given.displacement, restraint.directions, "Displacement");
    if (!given.rotational_stiffness)
      comment_on(given.rotation, restraint.axes, "Rotation");
  }

  std::string Restraints::place(const unsigned int support, const std::string &entry) const
  {
    return "Supports/" + supports[support].name + "/" + entry;
  }

  void Restraints::comment_on_motion(const Topology &topology, const unsigned int support)
  {
    const Support &given = supports[support];
    // The largest length of each field, and of its part that has no effect.
    std::array<std::array<double, 2>, 2> sizes = {};
    const auto look_at =
      [&](const unsigned int field, const PatchPoint &point, const Directions &directions)
    {
      Vector3 value =
        (field == 0 ? given.displacement : given.rotation)(points_of(topology)(point));
      sizes[field][0] = std::max(sizes[field][0], value.norm());
      for (const Vector3 &direction : directions)
        value -= (value * direction) * direction;
      sizes[field][1] = std::max(sizes[field][1], value.norm());
    };
    for (const AtPoint &restraint : points)
      if (restraint.support == support && given.displacement)
        look_at(0, restraint.point, restraint.directions);
    for (const OnEdge &restraint : edges)
      for (const double position : {0.1, 0.5, 0.8})
      {
        const EdgeSide &side = topology.edges[restraint.edge].sides.front();
        if (restraint.support == support && given.displacement)
          look_at(0, side.at(position), restraint.directions);
        // With a displacement, the rest of the rotation follows from that.
        else if (restraint.support == support && given.rotation)
        {
          const Vector3 tangent = topology.patches[side.patch]
                                    .nurbs.derivatives(side.at(position).parameters)
                                    .first[direction_along(side.side)];
          look_at(1, side.at(position), {tangent / tangent.norm()});
        }
      }
    if (sizes[0][1] > 1e-3 * sizes[0][0])
      warnings.push_back(
        place(support, "Displacement") +
        ": A component that is not fixed has no effect. Add it to Fixed, or give it as zero.");
    if (sizes[1][1] > 1e-3 * sizes[1][0])
      warnings.push_back(place(support, "Rotation") +
                         ": Only the part along the edge is prescribed. To turn the edge as a "
                         "whole, give its Displacement too.");
  }

  void Restraints::add_edges(const Topology &topology, const unsigned int support)
  {
    const Fixed fixed = supports[support].fixed;
    const Directions axes = fixed_directions(supports[support]);
    std::vector<unsigned int> curves;
    for (const unsigned int edge :
         edge_choice("Supports", supports[support]).find(topology, warnings))
      if (!topology.edges[edge].collapsed)
        curves.push_back(edge);
      else if (!axes.empty())
        points.push_back({support, topology.edges[edge].sides.front().at(0), axes});
    if (curves.empty() && (needs_plane(fixed) || axes.empty()))
      refuse_at_point(place(support, "Fixed"));

    std::vector<Vector3> planes(curves.size());
    if (needs_plane(fixed))
      planes = at_place(place(support, "Fixed"), [&] { return edge_planes(topology, curves); });
    bool lies_in_plane = false;
    bool can_twist = false;
    for (unsigned int k = 0; k < curves.size(); ++k)
    {
      const Vector3 normal = normal_at(topology, topology.edges[curves[k]].sides.front().at(0.5));
      const Directions directions = fixed_directions(supports[support], planes[k]);
      const bool is_level = holds(directions, normal);
      const bool rotation = includes(fixed, Fixed::rotation);
      edges.push_back({support, curves[k], directions, rotation,
                       includes(fixed, Fixed::twist) || (rotation && is_level)});
      can_twist = can_twist || (includes(fixed, Fixed::twist) && !is_level);
      lies_in_plane = lies_in_plane || std::abs(normal * planes[k]) > 0.999;
    }
    if (can_twist)
      warnings.push_back(place(support, "Fixed") +
                         ": An edge that is free along the normal can twist all the same. Hold "
                         "that displacement too.");
    if (lies_in_plane)
      warnings.push_back(place(support, "Fixed") +
                         ": A curved edge lies in the surface's own tangent plane, so that is the "
                         "support's plane. To hold a plate's edge up, use pinned or z.");
  }

  void Restraints::add_point(const Topology &topology, const unsigned int support)
  {
    const Fixed fixed = supports[support].fixed;
    if (needs_plane(fixed) || fixed == Fixed::rotation)
      refuse_at_point(place(support, "Fixed"));

    std::set<unsigned int> pieces;
    const std::vector<PatchPoint> places =
      at_place(place(support, "Point"), [&]
               { return locate(topology, *supports[support].point, supports[support].patches); });
    for (const PatchPoint &point : places)
      if (pieces.insert(topology.patches[point.patch].piece).second)
        points.push_back({support, point, fixed_directions(supports[support])});

    if (includes(fixed, Fixed::rotation) && !is_at_pole(topology, places.front()))
      warnings.push_back(place(support, "Fixed") +
                         ": A point of a thin shell cannot take a moment, so only its displacement "
                         "is held. Clamp an edge to hold a rotation.");
  }

  bool holds(const Directions &directions, const Vector3 &vector, const double least_part)
  {
    double part = 0;
    for (const Vector3 &direction : directions)
      part += (direction * vector) * (direction * vector);
    return part > least_part;
  }

  bool is_at_pole(const Topology &topology, const PatchPoint &point)
  {
    // The corner of a mesh's triangle is none.
    const NurbsPatch &nurbs = topology.patches[point.patch].nurbs;
    if (nurbs.knots(0).n_spans() * nurbs.knots(1).n_spans() == 1 &&
        std::ranges::max(nurbs.weights()) == std::ranges::min(nurbs.weights()))
      return false;
    for (unsigned int side = 0; side < 4; ++side)
      if (topology.edges[topology.patches[point.patch].edges[side]].collapsed &&
          point.parameters[side / 2] == side % 2)
        return true;
    return false;
  }
} // namespace mixshell
