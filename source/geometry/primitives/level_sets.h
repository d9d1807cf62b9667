#pragma once

#include <deal.II/base/point.h>

#include <array>
#include <functional>
#include <span>
#include <vector>

namespace mixshell
{
  /// Functions on the unit square, whose zeros are curves. They need not be smooth.
  struct LevelSets
  {
    std::function<void(const dealii::Point<2> &, std::span<double>)> evaluate;
    /// For each function, the change that is only rounding.
    std::vector<double> noise;
    /// Whether what is integrated may change much within the smallest parts.
    bool is_steep = false;
  };

  struct SquarePoint
  {
    dealii::Point<2> point;
    double weight = 0;
  };

  /**
   * A quadrature for what is smooth between the curves, however small the parts. It is empty if no
   * curve crosses the square. Large parts get @p n_points Gauss points each way.
   */
  std::vector<SquarePoint> quadrature_between(const LevelSets &curves, unsigned int n_points);

  using Segment = std::array<dealii::Point<2>, 2>;

  /// Chords of one curve. One that runs along a side of the square belongs to the positive side.
  std::vector<Segment> chords_of(const LevelSets &curves, std::size_t curve);

  /// The positions in (0,1) at which any curve crosses a segment, ascending.
  std::vector<double> crossings(const LevelSets &curves, const Segment &segment);
} // namespace mixshell
