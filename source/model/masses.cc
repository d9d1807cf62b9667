#include <base/errors.h>
#include <model/masses.h>

#include <fmt/core.h>

#include <cmath>

namespace mixshell
{
  PlacedMass::PlacedMass(const Topology &topology, const Links &links, const Mass &mass)
    : Footprint(topology, "Masses/" + mass.name, mass.where, mass.line)
    , is_smeared(mass.mass_per_area)
  {
    const bool per_length = static_cast<bool>(mass.mass_per_length);
    const auto count = [](const std::initializer_list<bool> given)
    { return std::ranges::count(given, true); };
    if (count({mass.mass.has_value(), is_smeared, per_length}) != 1)
      throw InputError(owner, "It needs Mass, Mass per area or Mass per length.",
                       "Give exactly one of them.");
    if (count({mass.point.has_value(), !mass.link.empty()}) != count({mass.mass.has_value()}) ||
        count({!mass.edges.empty(), region.is_line()}) != count({per_length}) ||
        (!mass.patches.empty() && per_length) || (mass.mass && region.is_limited()))
      throw InputError(owner, "The place does not suit the kind of mass.",
                       "Give Mass with a Point or a Link, Mass per length with Edges or a Line, or "
                       "Mass per area with Patches or Where.");

    value = mass.mass    ? ScalarField(*mass.mass)
            : is_smeared ? mass.mass_per_area
                         : mass.mass_per_length;
    entry = mass.mass ? "Mass" : is_smeared ? "Mass per area" : "Mass per length";
    curves.insert(curves.end(), value.curves.begin(), value.curves.end());
    flanks = value.flanks;
    if (mass.mass)
      value_at({});

    if (is_smeared)
      cover_patches(topology, mass.patches);
    else if (per_length)
      cover_lines(topology, mass.edges);
    else if (mass.point)
      cover_point(topology, *mass.point, mass.patches);
    else
      link = links.number_of(mass.link, place("Link"));
    warn_if_empty(topology);
  }

  double PlacedMass::value_at(const SurfacePoint &at) const
  {
    const double result = value(at);
    if (!(result >= 0) || !std::isfinite(result))
      throw InputError(place(entry), fmt::format("The value is {}.", result),
                       "Give one that is finite and not negative.");
    return result;
  }
} // namespace mixshell
