#pragma once

#include <mixshell/analysis/problem.h>

#include <support/patches.h>
#include <support/refusal.h>

// Models that the tests of the analyses share.
namespace shells
{
  using namespace mixshell;
  using samples::pi;
  using samples::Point;
  using samples::Vector;

  inline Model model_of(const Surface &surface,
                        const double thickness,
                        const double modulus,
                        const double poissons_ratio = 0.3)
  {
    Model model(surface);
    model.sections = {{"", {}, thickness, modulus, poissons_ratio, 1}};
    return model;
  }

  inline Support support(const std::string &edges, const Fixed fixed)
  {
    return {edges, edges, {}, fixed, {}, {}};
  }

  inline Load area_load(const VectorField &force)
  {
    Load load;
    load.force_per_area = force;
    return load;
  }

  inline Load pressure(const double value)
  {
    Load load;
    load.pressure = value;
    return load;
  }

  inline Load edge_load(const std::string &edges, const VectorField &force)
  {
    Load load;
    load.edges = edges;
    load.force_per_length = force;
    return load;
  }

  inline Load point_load(const Point &point, const Point &force)
  {
    Load load;
    load.point = point;
    load.force = Vector(force);
    return load;
  }

  inline Settings settings_for(const unsigned int degree,
                               const unsigned int elements,
                               const std::string &method = "auto")
  {
    Settings settings;
    settings.discretization.degree = degree;
    settings.discretization.elements = {{elements, elements}};
    settings.solver.method = method;
    return settings;
  }

  /// With a bending stiffness of one.
  inline Model unit_plate(const Surface &surface = Surface(rectangle(1, 1)))
  {
    constexpr double thickness = 0.01;
    return model_of(surface, thickness, 12 * (1 - 0.3 * 0.3) / std::pow(thickness, 3));
  }

  inline Model roof(const double thickness = 0.25)
  {
    Model model = model_of(Surface(cylinder_sector(25, 50, {-40, 40})), thickness, 4.32e8, 0);
    model.supports = {support("y == 0; y == 50", Fixed::diaphragm)};
    model.loads = {area_load(Vector(Point(0, 0, -90)))};
    return model;
  }

  const Point roof_edge(25 * std::sin(2 * pi / 9), 25, 25 * std::cos(2 * pi / 9));

  /// Closed, without supports, and with two poles.
  inline Model sphere(const double thickness)
  {
    Model model = model_of(Surface(sphere_sector(1, {0, 360}, {-90, 90}, {4, 2})), thickness, 1000);
    model.loads = {pressure(-1)};
    return model;
  }

  inline StaticResults statics_of(const Solution &solution)
  {
    return solution.summary().statics.value();
  }
} // namespace shells
