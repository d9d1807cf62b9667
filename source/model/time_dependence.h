#pragma once

#include <mixshell/model/model.h>

#include <vector>

// Loads and prescribed motions that depend on the time.
namespace mixshell
{
  /// Throws InputError at the first entry that does.
  void refuse_time(const Model &model);

  bool depends_on_time(const Load &load);
  bool depends_on_time(const Support &support);

  /// As they are at that time.
  Load frozen(Load load, double time);
  Support frozen(Support support, double time);

  /// All of their values at a point, in a fixed order.
  void append_values(const Load &load, const SurfacePoint &point, std::vector<double> &values);
  void
  append_values(const Support &support, const SurfacePoint &point, std::vector<double> &values);

  enum class CurveKind
  {
    jump,
    flank
  };

  Curves curves_of(const Load &load, CurveKind kind);
  Curves curves_of(const Support &support, CurveKind kind);
} // namespace mixshell
