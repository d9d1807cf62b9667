#include <mixshell/base/exceptions.h>

#include <spline/basis.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mixshell
{
  namespace
  {
    /// Knots closer than this part of the range are one knot, repeated.
    constexpr double knot_tolerance = 1e-10;

    std::vector<double> bernstein_knots(const unsigned int degree)
    {
      std::vector<double> knots(degree + 1, 0.);
      knots.resize(2 * knots.size(), 1.);
      return knots;
    }

    [[noreturn]] void refuse(const std::string &cause, const std::string &remedy)
    {
      throw InputError("", "The knot vector is broken: " + cause + ".", remedy);
    }

    void scale_to_unit_interval(std::vector<double> &knots)
    {
      const double begin = knots.front();
      const double length = knots.back() - begin;
      if (!std::ranges::all_of(knots, [](const double knot) { return std::isfinite(knot); }))
        refuse("a knot is not finite", "Give finite numbers.");
      for (std::size_t k = 1; k < knots.size(); ++k)
        if (knots[k] < knots[k - 1] - knot_tolerance * std::abs(length))
          refuse(fmt::format("{} follows {}", knots[k], knots[k - 1]),
                 "List the knots in ascending order.");
      if (!(length > 0) || !std::isfinite(length))
        refuse("its range has no usable length", "Make the last knot larger than the first.");

      double previous = 0;
      for (double &knot : knots)
      {
        knot = (knot - begin) / length;
        if (knot > 1 - knot_tolerance)
          knot = 1;
        else if (knot < previous + knot_tolerance)
          knot = previous;
        previous = knot;
      }
    }
  } // namespace

  KnotVector::KnotVector(const unsigned int degree) : KnotVector(degree, bernstein_knots(degree)) {}

  KnotVector::KnotVector(const unsigned int degree, std::vector<double> knots)
    : polynomial_degree(degree)
    , all_knots(std::move(knots))
  {
    if (degree > max_geometry_degree)
      refuse(fmt::format("its degree {} is above the limit of {}", degree, max_geometry_degree),
             "Approximate the surface with a lower degree.");
    const unsigned int order = degree + 1;
    if (all_knots.size() / 2 < order)
      refuse(fmt::format("degree {} needs at least {} knots, but there are {}", degree, 2 * order,
                         all_knots.size()),
             "List every knot with its repeats, or correct the degree.");
    scale_to_unit_interval(all_knots);

    for (unsigned int k = 0; k + 1 < all_knots.size(); ++k)
      if (all_knots[k] < all_knots[k + 1])
        first_functions.push_back(k - degree);
    if (first_functions.front() != 0 || first_functions.back() + order != n_functions())
      refuse(fmt::format("with degree {} its first and last knot must each occur {} times", degree,
                         order),
             "Use an open (clamped) knot vector, or correct the degree.");
    for (unsigned int b = 1; b < n_spans(); ++b)
      if (multiplicity(b) > order)
        refuse(fmt::format("an inner knot occurs {} times with degree {}", multiplicity(b), degree),
               "Remove the extra repeats.");
  }

  double KnotVector::breakpoint(const unsigned int index) const
  {
    return index == n_spans() ? 1. : all_knots[first_functions[index] + polynomial_degree];
  }

  unsigned int KnotVector::multiplicity(const unsigned int breakpoint_index) const
  {
    if (breakpoint_index == 0 || breakpoint_index == n_spans())
      return polynomial_degree + 1;
    return first_functions[breakpoint_index] - first_functions[breakpoint_index - 1];
  }

  unsigned int KnotVector::span_at(const double position) const
  {
    const auto next = std::partition_point(
      first_functions.begin() + 1, first_functions.end(),
      [&](const unsigned int first) { return all_knots[first + polynomial_degree] <= position; });
    return next - first_functions.begin() - 1;
  }
} // namespace mixshell
