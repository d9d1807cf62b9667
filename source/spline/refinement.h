#pragma once

#include <spline/basis.h>

#include <array>
#include <vector>

namespace mixshell
{
  /// One coefficient in a new basis, as a combination of consecutive coefficients in the old one.
  struct Stencil
  {
    unsigned int first = 0;
    std::vector<double> weights;
  };

  /**
   * A stencil for each function of @p fine, whose span must contain that of @p coarse on the
   * interval [begin, end] of the coarse parameter.
   */
  std::vector<Stencil> refinement_stencils(const KnotVector &coarse,
                                           const KnotVector &fine,
                                           double begin = 0,
                                           double end = 1);

  /// The functions of a span in terms of its Bernstein polynomials, as [function][polynomial].
  using BezierExtraction = std::array<std::array<double, max_degree + 1>, max_degree + 1>;

  BezierExtraction bezier_extraction(const KnotVector &basis, unsigned int span);
} // namespace mixshell
