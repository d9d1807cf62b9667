#pragma once

#include <deal.II/base/point.h>

#include <array>
#include <vector>

namespace mixshell
{
  /// The B-splines of one degree on an open knot vector over [0,1].
  class KnotVector
  {
  public:
    /// The Bernstein polynomials of this degree.
    explicit KnotVector(unsigned int degree = 1);

    /// Takes the knots with their repeats, over any range. Throws InputError if they are broken.
    KnotVector(unsigned int degree, std::vector<double> knots);

    unsigned int degree() const { return polynomial_degree; }

    const std::vector<double> &knots() const { return all_knots; }

    unsigned int n_functions() const { return all_knots.size() - polynomial_degree - 1; }

    /// The number of intervals between distinct knots.
    unsigned int n_spans() const { return first_functions.size(); }

    /// The distinct knots are numbered from 0 to n_spans().
    double breakpoint(unsigned int index) const;

    unsigned int multiplicity(unsigned int breakpoint_index) const;

    /// The first of the degree()+1 functions that do not vanish on a span.
    unsigned int first_function(const unsigned int span) const { return first_functions[span]; }

    unsigned int span_at(double position) const;

  private:
    unsigned int polynomial_degree;
    std::vector<double> all_knots;
    std::vector<unsigned int> first_functions;
  };

  /// A position on a patch, and its derivatives with respect to the two parameters.
  struct SurfaceDerivatives
  {
    dealii::Point<3> position;
    std::array<dealii::Tensor<1, 3>, 2> first;
    /// In the order 11, 22, 12.
    std::array<dealii::Tensor<1, 3>, 3> second;
  };

  /// A tensor-product NURBS surface over [0,1]².
  class NurbsPatch
  {
  public:
    /**
     * The control points run fastest in the first direction and are not multiplied by the weights.
     * Without weights the patch is polynomial. Throws InputError for a wrong count, a value that is
     * not finite or a weight that is not positive.
     */
    NurbsPatch(std::array<KnotVector, 2> knots,
               std::vector<dealii::Point<3>> control_points,
               std::vector<double> weights = {});

    const KnotVector &knots(const unsigned int direction) const { return knot_vectors[direction]; }

    const std::vector<dealii::Point<3>> &control_points() const { return points; }

    const std::vector<double> &weights() const { return point_weights; }

    dealii::Point<3> position(const dealii::Point<2> &parameters) const;

    SurfaceDerivatives derivatives(const dealii::Point<2> &parameters) const;

    /// The same surface in a basis that contains this one: more knots, a higher degree, or both.
    NurbsPatch refined(const std::array<KnotVector, 2> &finer) const;

    /// The part between two values of one parameter, scaled to [0,1].
    NurbsPatch part(unsigned int direction, double begin, double end) const;

    NurbsPatch reversed(unsigned int direction) const;

    NurbsPatch transposed() const;

  private:
    std::array<KnotVector, 2> knot_vectors;
    std::vector<dealii::Point<3>> points;
    std::vector<double> point_weights;
  };
} // namespace mixshell
