#pragma once

#include <mixshell/geometry/factory.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

// Surfaces that several test programs use.
namespace samples
{
  using mixshell::KnotVector;
  using mixshell::NurbsPatch;
  using Patches = std::vector<NurbsPatch>;
  using Point = dealii::Point<3>;
  using Vector = dealii::Tensor<1, 3>;
  constexpr double pi = std::numbers::pi;

  /// The corners are in the order of a deal.II cell's vertices.
  inline NurbsPatch quad(const Point &a, const Point &b, const Point &c, const Point &d)
  {
    return {{KnotVector(1), KnotVector(1)}, {a, b, c, d}};
  }

  inline NurbsPatch parallelogram(const Point &corner, const Point &first, const Point &second)
  {
    return quad(corner, corner + first, corner + second, corner + first + second);
  }

  /// [x0, x1] × [y0, y1] in the plane z = 0.
  inline NurbsPatch plate(const double x0, const double x1, const double y0, const double y1)
  {
    return parallelogram({x0, y0, 0}, {x1 - x0, 0, 0}, {0, y1 - y0, 0});
  }

  inline Patches patches_of(const mixshell::PatchSet &set)
  {
    Patches patches;
    for (const mixshell::LabelledPatch &patch : set.patches)
      patches.push_back(patch.nurbs);
    return patches;
  }

  /// The unit square as four skew patches round a fifth.
  inline Patches skew_square()
  {
    const Point a(0.2, 0.25, 0);
    const Point b(0.7, 0.3, 0);
    const Point c(0.35, 0.7, 0);
    const Point d(0.8, 0.65, 0);
    return {quad(a, b, c, d), quad({0, 0, 0}, {1, 0, 0}, a, b), quad(b, {1, 0, 0}, d, {1, 1, 0}),
            quad(c, d, {0, 1, 0}, {1, 1, 0}), quad({0, 0, 0}, a, {0, 1, 0}, c)};
  }

  /// The skin of the unit cube, with half its normals inwards.
  inline Patches cube()
  {
    Patches faces;
    for (unsigned int c = 0; c < 3; ++c)
      for (const double height : {1., 0.})
        faces.push_back(parallelogram(height * Point::unit_vector(c),
                                      Point::unit_vector((c + 1) % 3),
                                      Point::unit_vector((c + 2) % 3)));
    return faces;
  }

  /// Along x, with two half flanges in the plane z = 0 and the web below them.
  inline Patches t_beam(const double length)
  {
    return {plate(0, length, 0, 1), plate(0, length, -1, 0),
            parallelogram({0, 0, 0}, {length, 0, 0}, {0, 0, -2})};
  }

  inline Point moebius_strip(const dealii::Point<2> &at)
  {
    const double angle = 2 * pi * at[0];
    const double across = at[1] - 0.5;
    const double radius = 2 + across * std::cos(angle / 2);
    return {radius * std::cos(angle), radius * std::sin(angle), across * std::sin(angle / 2)};
  }

  template <typename Map>
  Patches mapped(Patches patches, const Map &map)
  {
    for (NurbsPatch &patch : patches)
    {
      std::vector<Point> points = patch.control_points();
      std::ranges::transform(points, points.begin(), map);
      patch = {{patch.knots(0), patch.knots(1)}, points, patch.weights()};
    }
    return patches;
  }

  /// The same surface with its patches reordered, transposed and reversed, and its weights scaled.
  inline Patches scrambled(Patches patches, const unsigned int seed)
  {
    std::mt19937 random(seed);
    std::shuffle(patches.begin(), patches.end(), random);
    for (NurbsPatch &patch : patches)
    {
      if (random() % 2 == 0)
        patch = patch.transposed();
      for (const unsigned int direction : {0, 1})
        if (random() % 2 == 0)
          patch = patch.reversed(direction);
      std::vector<double> weights = patch.weights();
      const auto factor = static_cast<double>(1 + random() % 5);
      for (double &weight : weights)
        weight *= factor;
      patch = {{patch.knots(0), patch.knots(1)}, patch.control_points(), weights};
    }
    return patches;
  }
} // namespace samples
