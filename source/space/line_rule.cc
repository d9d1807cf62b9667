#include <space/line_rule.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_bernstein.h>

#include <memory>
#include <mutex>

namespace mixshell
{
  namespace
  {
    const dealii::FE_Bernstein<1> &bernstein_element(const unsigned int degree)
    {
      static std::array<std::unique_ptr<dealii::FE_Bernstein<1>>, max_degree + 1> elements;
      static std::array<std::once_flag, max_degree + 1> is_made;
      std::call_once(is_made[degree],
                     [&] { elements[degree] = std::make_unique<dealii::FE_Bernstein<1>>(degree); });
      return *elements[degree];
    }

    /// deal.II numbers the two polynomials at the ends first.
    unsigned int hierarchic(const unsigned int lexicographic, const unsigned int degree)
    {
      if (lexicographic == 0)
        return 0;
      return lexicographic == degree ? 1 : lexicographic + 1;
    }
  } // namespace

  LineRule::LineRule(const unsigned int degree, std::vector<double> positions)
    : points(std::move(positions))
    , weights(points.size(), 1.)
  {
    const dealii::FE_Bernstein<1> &element = bernstein_element(degree);
    for (const double position : points)
    {
      const dealii::Point<1> point(position);
      Table &table = bernstein.emplace_back();
      for (unsigned int k = 0; k <= degree; ++k)
      {
        table.full[0][k] = element.shape_value(hierarchic(k, degree), point);
        table.full[1][k] = element.shape_grad(hierarchic(k, degree), point)[0];
        table.full[2][k] = element.shape_grad_grad(hierarchic(k, degree), point)[0][0];
      }
      for (unsigned int k = 0; k < degree; ++k)
        table.lowered[k] =
          degree == 1 ? 1.
                      : bernstein_element(degree - 1).shape_value(hierarchic(k, degree - 1), point);
    }
  }

  LineRule LineRule::gauss(const unsigned int degree, const unsigned int n_points)
  {
    const dealii::QGauss<1> quadrature(n_points);
    std::vector<double> points;
    for (const dealii::Point<1> &point : quadrature.get_points())
      points.push_back(point[0]);
    LineRule rule(degree, std::move(points));
    rule.weights = quadrature.get_weights();
    return rule;
  }

  LineRule LineRule::uniform(const unsigned int degree, const unsigned int n_intervals)
  {
    std::vector<double> points;
    for (unsigned int k = 0; k <= n_intervals; ++k)
      points.push_back(1. * k / n_intervals);
    return {degree, std::move(points)};
  }
} // namespace mixshell
