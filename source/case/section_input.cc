#include <case/section_input.h>

#include <algorithm>

namespace mixshell
{
  void SectionInput::Entries::declare(Parameters &parameters, const bool is_named)
  {
    if (is_named)
    {
      parameters.add("Patches", patches, syntax::selection(), "",
                     std::string("The patches that have this section. ") + patches_in_words +
                       " Required, unless `Where` is given.");
      parameters.add("Where", where, syntax::condition(), "",
                     "Limits it to the part of those patches where this holds.");
    }
    const auto explain = [&](const char *words) { return is_named ? "As in `Section`." : words; };
    parameters.add("Thickness", thickness, syntax::thickness(), "",
                   explain("Positive everywhere. It may depend on the position. Required, unless "
                           "there are plies or the walls of a solid."));
    parameters.add("Young's modulus", youngs_modulus, syntax::positive_number(), "",
                   explain("Required, unless there are plies or a law."));
    parameters.add("Poisson's ratio", poissons_ratio, syntax::number(), "",
                   explain("Above -1 and at most 0.5. Zero, with a warning, if not given."));
    parameters.add("Density", density, syntax::number(), "",
                   explain("Mass per volume. Needed for `Acceleration` and for modes."));
    parameters.add("Expansion", expansion, syntax::number(), "",
                   explain("The thermal strain per degree."));
    parameters.add(
      "Plies", plies, Syntax<std::vector<NamedPly>>{"a list with semicolons", parse_stack}, "",
      explain("In place of the entries above: material, thickness and degrees of each ply, from "
              "the bottom. The angle may be a stack such as `[0_2/+-45/90]2s`."));
    parameters.add("Law", law, syntax::text(), "",
                   explain("In place of the material: the name of one of `Laws`."));
    parameters.make_alternatives(2);
    parameters.add("Direction", direction, syntax::vector_field(), "",
                   explain("Its projection on the surface is at 0 degrees, and angles turn about "
                           "the normal. It is x if not given."));
    parameters.add(
      "Offset", offset, syntax::offset(), "",
      explain("How far the section's middle lies above the surface. Zero if not given."));
    const auto parse_shear = [](const std::string &text)
    {
      return normalized(text) == "auto" ? Shear::automatic
             : parse_truth(text)        ? Shear::on
                                        : Shear::off;
    };
    parameters.add("Transverse shear", transverse_shear,
                   Syntax<Shear>{"true, false or auto", parse_shear}, "",
                   explain("For thick shells and sandwiches. It brings rotary inertia too. `auto` "
                           "solves again with it "
                           "if it matters by more than 1%. False if not given."));
  }

  void SectionInput::declare(Parameters &parameters)
  {
    parameters.subsection(
      "Section", "The wall: a thickness and an isotropic material, or plies.",
      [&]
      {
        common.declare(parameters, false);
        parameters.named_subsections(
          named,
          "Another section for some patches. It takes what it does not set from `Section`. "
          "Where several name a patch, the last one holds.",
          [&](Entries &entries) { entries.declare(parameters, true); });
      });
  }

  SectionInput::Entries SectionInput::completed(Entries entries) const
  {
    const auto inherit = [&](const auto... members)
    { ((entries.*members = entries.*members ? entries.*members : common.*members), ...); };
    if (!entries.has_law() && !entries.youngs_modulus)
      std::tie(entries.plies, entries.law) = std::tie(common.plies, common.law);
    inherit(&Entries::offset, &Entries::transverse_shear);
    if (entries.plies.empty())
      inherit(&Entries::thickness);
    if (entries.has_law())
      inherit(&Entries::direction);
    else
      inherit(&Entries::youngs_modulus, &Entries::poissons_ratio, &Entries::density,
              &Entries::expansion);
    return entries;
  }

  Section SectionInput::section_of(const Entries &entries,
                                   const MaterialInput &materials,
                                   const SectionChoices &choices,
                                   std::vector<std::string> &warnings)
  {
    const std::string place = "Section/" + (entries.name.empty() ? "" : entries.name + "/");
    if (!entries.name.empty() && entries.patches.empty() && entries.where.empty())
      throw missing_entry(place + "Patches");
    if (!entries.has_law())
    {
      if (!entries.thickness && !choices.has_walls)
        throw missing_entry(place + "Thickness");
      if (!entries.youngs_modulus)
        throw missing_entry(place + "Young's modulus");
      if (!entries.poissons_ratio)
        warnings.push_back(place + "Poisson's ratio is not set, and is taken as 0.");
    }

    Section section = {entries.name,
                       entries.patches,
                       entries.thickness ? entries.thickness->field : ScalarField(),
                       entries.youngs_modulus.value_or(0),
                       entries.poissons_ratio.value_or(0),
                       entries.density.value_or(0),
                       entries.where};
    for (const NamedPly &ply : entries.plies)
      section.plies.push_back(
        {materials.material(ply.material, place + "Plies"), ply.thickness, ply.angle});
    if (!entries.law.empty())
      section.law = materials.law(entries.law, place + "Law");
    section.direction = entries.direction.value_or(VectorField());
    section.offset = entries.offset.value_or(ScalarField());
    section.transverse_shear =
      entries.transverse_shear == Shear::on ||
      (entries.transverse_shear == Shear::automatic && choices.shear_matters);
    section.expansion = entries.expansion.value_or(0);
    return section;
  }

  std::vector<Section> SectionInput::sections(const MaterialInput &materials,
                                              const SectionChoices &choices,
                                              std::vector<std::string> &warnings) const
  {
    materials.check_all(warnings);
    std::vector<Section> all;
    if (named.empty() || common.has_law() ||
        ((common.thickness || choices.has_walls) && common.youngs_modulus))
      all.push_back(section_of(common, materials, choices, warnings));
    // The direction may be there for the named sections alone.
    if (!all.empty() && !common.has_law() && std::ranges::any_of(named, &Entries::has_law))
      all.front().direction = {};
    for (const Entries &entries : named)
      all.push_back(section_of(completed(entries), materials, choices, warnings));
    return all;
  }

  bool SectionInput::has_automatic_shear() const
  {
    const auto is_automatic = [](const Entries &entries)
    { return entries.transverse_shear == Shear::automatic; };
    return is_automatic(common) || std::ranges::any_of(named, is_automatic);
  }

  double SectionInput::least_thickness() const
  {
    double least = 0;
    const auto include = [&](const Entries &entries)
    {
      double thickness =
        entries.thickness && entries.plies.empty() ? entries.thickness->constant : 0;
      for (const NamedPly &ply : entries.plies)
        thickness += ply.thickness;
      if (thickness > 0 && (least == 0 || thickness < least))
        least = thickness;
    };
    include(common);
    std::ranges::for_each(named, include);
    return least;
  }

  std::vector<ScalarField> SectionInput::varying_thicknesses() const
  {
    std::vector<ScalarField> fields;
    const auto include = [&](const Entries &entries)
    {
      if (entries.thickness && entries.thickness->constant == 0 && entries.plies.empty())
        fields.push_back(entries.thickness->field);
    };
    include(common);
    std::ranges::for_each(named, include);
    return fields;
  }
} // namespace mixshell
