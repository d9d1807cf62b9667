#include <spline/refinement.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace mixshell
{
  namespace
  {
    /**
     * The blossoms of a span's functions at as many arguments as the degree: the Oslo algorithm.
     * A polynomial's coefficient in any B-spline basis is its blossom at that function's knots.
     */
    void blossom(const KnotVector &basis,
                 const unsigned int span,
                 const std::span<const double> arguments,
                 double *const result)
    {
      const double *const knots = &basis.knots()[basis.first_function(span) + basis.degree()];
      result[0] = 1;
      for (int d = 1; d <= static_cast<int>(basis.degree()); ++d)
      {
        result[d] = 0;
        for (int k = d - 1; k >= 0; --k)
        {
          const double left = knots[k + 1 - d];
          const double rising = (arguments[d - 1] - left) / (knots[k + 1] - left) * result[k];
          result[k] -= rising;
          result[k + 1] += rising;
        }
      }
    }

    /// With more arguments than the degree, the blossom is the mean over all choices among them.
    std::vector<double> elevated_blossom(const KnotVector &basis,
                                         const unsigned int span,
                                         const std::vector<double> &arguments)
    {
      std::vector<double> mean(basis.degree() + 1);
      std::vector<double> term(mean.size());
      std::vector<char> is_chosen(arguments.size());
      std::fill_n(is_chosen.begin(), basis.degree(), 1);
      unsigned int n_choices = 0;
      do
      {
        std::vector<double> chosen;
        for (std::size_t a = 0; a < arguments.size(); ++a)
          if (is_chosen[a] != 0)
            chosen.push_back(arguments[a]);
        blossom(basis, span, chosen, term.data());
        for (std::size_t k = 0; k < mean.size(); ++k)
          mean[k] += term[k];
        ++n_choices;
      } while (std::prev_permutation(is_chosen.begin(), is_chosen.end()));
      for (double &weight : mean)
        weight /= n_choices;
      return mean;
    }

    /// The middle of the longest span of a function, from which its blossom extrapolates least.
    double safest_position(const KnotVector &basis, const unsigned int function)
    {
      const std::vector<double> &knots = basis.knots();
      unsigned int best = function;
      for (unsigned int k = function; k <= function + basis.degree(); ++k)
        if (knots[k + 1] - knots[k] > knots[best + 1] - knots[best])
          best = k;
      return (knots[best] + knots[best + 1]) / 2;
    }
  } // namespace

  std::vector<Stencil> refinement_stencils(const KnotVector &coarse,
                                           const KnotVector &fine,
                                           const double begin,
                                           const double end)
  {
    AssertThrow(fine.degree() >= coarse.degree(), dealii::ExcMessage("The degree cannot fall."));
    const auto to_coarse = [&](const double x) { return (1 - x) * begin + x * end; };
    std::vector<Stencil> stencils;
    std::vector<double> arguments(fine.degree());
    for (unsigned int function = 0; function < fine.n_functions(); ++function)
    {
      const unsigned int span = coarse.span_at(to_coarse(safest_position(fine, function)));
      for (unsigned int a = 0; a < fine.degree(); ++a)
        arguments[a] = to_coarse(fine.knots()[function + 1 + a]);
      stencils.push_back({coarse.first_function(span), elevated_blossom(coarse, span, arguments)});
    }
    return stencils;
  }

  BezierExtraction bezier_extraction(const KnotVector &basis, const unsigned int span)
  {
    AssertIndexRange(basis.degree(), max_degree + 1);
    BezierExtraction extraction = {};
    std::array<double, max_degree + 1> arguments = {};
    std::array<double, max_degree + 1> column = {};
    arguments.fill(basis.breakpoint(span));
    for (unsigned int polynomial = 0; polynomial <= basis.degree(); ++polynomial)
    {
      blossom(basis, span, arguments, column.data());
      for (unsigned int function = 0; function <= basis.degree(); ++function)
        extraction[function][polynomial] = column[function];
      arguments[polynomial] = basis.breakpoint(span + 1);
    }
    return extraction;
  }
} // namespace mixshell
