#pragma once

#include <mixshell/model/model.h>

#include <geometry/topology/topology.h>

#include <optional>
#include <vector>

namespace mixshell
{
  /// Linear between its times, which ascend, and zero outside of them.
  struct TimeFunction
  {
    double operator()(double time) const;

    std::vector<double> times, values;
  };

  /// Something that keeps its shape: its value at one time, times a function of the time.
  struct Separation
  {
    double reference_time = 0;
    TimeFunction factor;
  };

  /// Nothing if the parts do not all grow and shrink together at these points. For Load and
  /// Support.
  template <typename Part>
  std::optional<Separation> separate(const std::vector<Part> &parts,
                                     const std::vector<SurfacePoint> &points,
                                     double end_time);

  /// The times at which a formula of the parts jumps, has a kink or is on the slope of a peak.
  template <typename Part>
  std::vector<double> breaks_in_time(const std::vector<Part> &parts,
                                     const std::vector<SurfacePoint> &points,
                                     double end_time);

  /// The same for the supports that are moved. Throws InputError if there is no such function, and
  /// gives nothing if none is moved.
  std::optional<Separation> separate_supports(const Model &model, double end_time);
} // namespace mixshell
