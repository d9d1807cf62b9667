#pragma once

#include <formulation/shapes.h>

#include <vector>

namespace mixshell
{
  /// The parameter of the primal constraints that moves a support along a coordinate axis.
  constexpr unsigned int support_parameter(const unsigned int support, const unsigned int axis)
  {
    return 1 + 3 * support + axis;
  }

  /// Turns supports into conditions on the primal coefficients, and finds their contradictions.
  class SupportConditions
  {
  public:
    SupportConditions(const Shell &shell, ConstrainedSet &primal) : shell(shell), primal(primal) {}

    /// The terms sum to the component along @p direction of a support's @p displacement.
    void hold(unsigned int support,
              std::vector<Term> terms,
              const Vector3 &direction,
              const Vector3 &displacement = {});

    void hold_multiplier(unsigned int support, Key key, double value);

    void hold_points(Shapes &shapes);

    /// Zero if the support prescribes none.
    Vector3 prescribed_displacement(unsigned int support, const PatchPoint &point) const;

    /// Throws InputError if two supports prescribe different values at one place.
    void check_agreement() const;

  private:
    void add(unsigned int support, std::vector<Term> terms, double value);

    const Shell &shell;
    ConstrainedSet &primal;
    double largest_value = 0;
    double largest_conflict = 0;
    unsigned int conflicting_support = 0;
  };
} // namespace mixshell
