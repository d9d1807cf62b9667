#pragma once

#include <mixshell/model/model.h>

#include <case/material_input.h>
#include <parameters/stack.h>
#include <parameters/syntax.h>

#include <optional>
#include <string>
#include <vector>

namespace mixshell
{
  /// What an item of `Patches` may be, for the documentation.
  constexpr const char *patches_in_words =
    "An item is an equation or inequality that holds on the whole patch, `all`, `patch 2`, "
    "`material id 1` or a physical name.";

  struct SectionChoices
  {
    /// Whether the geometry may give the thickness.
    bool has_walls = false;
    /// What `Transverse shear = auto` stands for.
    bool shear_matters = false;
  };

  /// The subsection Section.
  class SectionInput
  {
  public:
    void declare(Parameters &parameters);

    /// Throws InputError for what is missing. The library checks what is there.
    std::vector<Section> sections(const MaterialInput &materials,
                                  const SectionChoices &choices,
                                  std::vector<std::string> &warnings) const;

    /// Whether some section has transverse shear only where it matters.
    bool has_automatic_shear() const;

    /// The least of the thicknesses that are constant, or zero.
    double least_thickness() const;

    std::vector<ScalarField> varying_thicknesses() const;

  private:
    enum class Shear
    {
      off,
      on,
      automatic
    };

    struct Entries
    {
      void declare(Parameters &parameters, bool is_named);

      bool has_law() const { return !plies.empty() || !law.empty(); }

      std::string name;
      Selection patches;
      std::string where;
      std::optional<syntax::Thickness> thickness;
      std::optional<double> youngs_modulus, poissons_ratio, density, expansion;
      std::vector<NamedPly> plies;
      std::string law;
      std::optional<VectorField> direction;
      std::optional<ScalarField> offset;
      std::optional<Shear> transverse_shear;
    };

    /// With what it takes from the unnamed section.
    Entries completed(Entries entries) const;
    static Section section_of(const Entries &entries,
                              const MaterialInput &materials,
                              const SectionChoices &choices,
                              std::vector<std::string> &warnings);

    Entries common;
    std::vector<Entries> named;
  };
} // namespace mixshell
