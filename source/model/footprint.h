#pragma once

#include <mixshell/geometry/selection.h>

#include <model/region.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace mixshell
{
  /// Where a load, a spring or a mass acts. It need not follow the mesh.
  struct Footprint
  {
    /// Acts nowhere yet. @p owner is the place in messages, such as "Loads/wheel".
    Footprint(const Topology &topology,
              std::string owner,
              const std::string &where,
              const std::string &line);

    std::string place(const std::string &entry) const { return owner + "/" + entry; }

    void cover_patches(const Topology &topology, const Selection &selection);
    /// Takes the edges, or else the region's line on the patches that are selected.
    void
    cover_lines(const Topology &topology, const Selection &edges, const Selection &patches = {});
    void cover_point(const Topology &topology,
                     const dealii::Point<3> &position,
                     const Selection &patches = {});

    /// Points that stand for the area or the lines, however small they are.
    std::vector<PatchPoint> samples(const Topology &topology) const;

    void warn_if_empty(const Topology &topology);

    bool acts_on_edge(const unsigned int edge) const
    {
      return std::ranges::binary_search(edges, edge);
    }

    std::string owner;
    Region region;
    /// Those of the region, then those of the formulas.
    Curves curves;
    Curves flanks;

    /// For each patch, whether the area or a line may lie on it.
    std::vector<bool> patches;
    /// Ascending.
    std::vector<unsigned int> edges;
    std::optional<PatchPoint> point;

    std::vector<std::string> warnings;
  };

  /// The entries Edges, Line and Where of something that the patches are cut for.
  struct EdgeChoice
  {
    /// On patches that have been cut. Throws InputError if there are none.
    std::vector<unsigned int> find(const Topology &topology,
                                   std::vector<std::string> &warnings) const;

    /// The same without collapsed sides. Demands either edges or a line.
    std::vector<unsigned int> find_curves(const Topology &topology,
                                          std::vector<std::string> &warnings) const;

    std::string owner;
    Selection edges;
    std::string where, line;
  };

  /// Of a support, a link or a beam, in the subsection @p kind.
  template <typename Part>
  EdgeChoice edge_choice(const std::string &kind, const Part &part)
  {
    return {kind + "/" + part.name, part.edges, part.where, part.line};
  }
} // namespace mixshell
