#pragma once

#include <mixshell/model/model.h>

#include <model/sections.h>

#include <string>
#include <vector>

namespace mixshell
{
  /// A load, checked and with its place on the surface found.
  struct PlacedLoad
  {
    PlacedLoad(const Topology &topology, const Sections &sections, Load load);

    /// For messages: "Loads/weight/Pressure".
    std::string place(const std::string &entry) const { return "Loads/" + load.name + "/" + entry; }

    /// The sum of what acts on the surface, pressure and acceleration included.
    dealii::Tensor<1, 3> force_per_area(const SurfacePoint &point, const Section &section) const;

    Load load;
    /// For each patch, whether a load on the surface acts there.
    std::vector<bool> patches;
    std::vector<unsigned int> edges;
    std::optional<PatchPoint> point;
  };

  std::vector<PlacedLoad>
  place_loads(const Topology &topology, const Sections &sections, const std::vector<Load> &loads);
} // namespace mixshell
