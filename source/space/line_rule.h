#pragma once

#include <spline/basis.h>

#include <array>
#include <vector>

namespace mixshell
{
  /// Points of [0,1] with weights, at which the Bernstein polynomials are tabulated.
  struct LineRule
  {
    /// The weights are one.
    LineRule(unsigned int degree, std::vector<double> points);

    static LineRule gauss(unsigned int degree, unsigned int n_points);

    /// The ends of equal intervals.
    static LineRule uniform(unsigned int degree, unsigned int n_intervals);

    using Values = std::array<double, max_degree + 1>;

    /// The polynomials at one point.
    struct Table
    {
      /// Values, first and second derivatives.
      std::array<Values, 3> full = {};
      /// The values of those of one degree less.
      Values lowered = {};
    };

    std::vector<double> points, weights;
    std::vector<Table> bernstein;
  };
} // namespace mixshell
