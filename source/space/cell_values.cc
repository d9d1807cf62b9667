#include <space/cell_values.h>

#include <algorithm>

namespace mixshell
{
  using Vector3 = dealii::Tensor<1, 3>;

  namespace
  {
    LineRule::Values extract(const BezierExtraction &extraction,
                             const unsigned int degree,
                             const LineRule::Values &bernstein,
                             const double factor)
    {
      LineRule::Values splines = {};
      for (unsigned int f = 0; f <= degree; ++f)
      {
        for (unsigned int b = 0; b <= degree; ++b)
          splines[f] += extraction[f][b] * bernstein[b];
        splines[f] *= factor;
      }
      return splines;
    }

    /// The factors for the jet of f that give what @p g gives for the jet of f / w.
    Jet<Vector3> transposed_quotient(Jet<Vector3> g, const Jet<double> &w)
    {
      const double inverse = 1 / w[0];
      for (unsigned int d = 3; d < 6; ++d)
        g[d] *= inverse;
      g[1] = (g[1] - 2 * w[1] * g[3] - w[2] * g[5]) * inverse;
      g[2] = (g[2] - 2 * w[2] * g[4] - w[1] * g[5]) * inverse;
      for (unsigned int d = 1; d < 6; ++d)
        g[0] -= w[d] * g[d];
      g[0] *= inverse;
      return g;
    }
  } // namespace

  CellValues::CellValues(const Mesh &mesh, const bool rational)
    : mesh(mesh)
    , is_rational(rational)
    , ends{LineRule(mesh.degree, {0.}), LineRule(mesh.degree, {1.})}
  {
  }

  unsigned int CellValues::tabulate_line(const unsigned int direction, const LineRule &rule)
  {
    const SplinePair &basis = mesh.splines(current.patch, direction);
    const unsigned int span = current.span[direction];
    const double begin = basis.full.breakpoint(span);
    const double end = basis.full.breakpoint(span + 1);
    const double length = end - begin;
    const std::array<double, 3> chain_factors = {1, 1 / length, 1 / (length * length)};
    const BezierExtraction full = bezier_extraction(basis.full, span);
    const BezierExtraction lowered = bezier_extraction(basis.lowered, span);
    const KnotVector &geometry = mesh.topology.patches[current.patch].nurbs.knots(direction);
    const unsigned int geometry_span = geometry.span_at((begin + end) / 2);

    lines[direction].resize(rule.points.size());
    for (std::size_t k = 0; k < rule.points.size(); ++k)
    {
      LinePoint &point = lines[direction][k];
      point.parameter = (1 - rule.points[k]) * begin + rule.points[k] * end;
      // A single point stands for no interval.
      point.weight = rule.points.size() == 1 ? 1. : rule.weights[k] * length;
      for (unsigned int order = 0; order < 3; ++order)
        point.splines.full[order] =
          extract(full, mesh.degree, rule.bernstein[k].full[order], chain_factors[order]);
      point.splines.lowered = extract(lowered, mesh.degree - 1, rule.bernstein[k].lowered, 1);
      point.geometry = evaluate_basis(geometry, geometry_span, point.parameter);
    }
    return geometry_span;
  }

  void CellValues::reinit(const Cell &cell, const LineRule &first, const LineRule &second)
  {
    current = cell;
    const NurbsPatch &nurbs = mesh.topology.patches[cell.patch].nurbs;
    const IndexPair geometry_spans = {tabulate_line(0, first), tabulate_line(1, second)};
    geometry_values.clear();
    for (const LinePoint &j : lines[1])
      for (const LinePoint &i : lines[0])
        geometry_values.push_back(combine(nurbs, geometry_spans, i.geometry, j.geometry));

    nurbs_weights.clear();
    if (!is_rational)
      return;
    const unsigned int first_i = mesh.splines(cell.patch, 0).full.first_function(cell.span[0]);
    const unsigned int first_j = mesh.splines(cell.patch, 1).full.first_function(cell.span[1]);
    for (unsigned int j = 0; j <= mesh.degree; ++j)
      for (unsigned int i = 0; i <= mesh.degree; ++i)
        nurbs_weights.push_back(mesh.control_point(cell.patch, {first_i + i, first_j + j}).weight);
    const auto [least, most] = std::minmax_element(nurbs_weights.begin(), nurbs_weights.end());
    if (*most - *least < 1e-15 * *most)
      nurbs_weights.clear();
    denominators.clear();
    for (unsigned int point = 0; point < n_points() && !nurbs_weights.empty(); ++point)
      denominators.push_back(
        sum<double>(point, [&](const unsigned int f) { return nurbs_weights[f]; }));
  }

  void CellValues::reinit(const Cell &cell, const unsigned int side, const LineRule &along)
  {
    if (side < 2)
      reinit(cell, ends[side % 2], along);
    else
      reinit(cell, along, ends[side % 2]);
  }

  void CellValues::reinit(const Cell &cell, const dealii::Point<2> &unit_point)
  {
    reinit(cell, LineRule(mesh.degree, {unit_point[0]}), LineRule(mesh.degree, {unit_point[1]}));
  }

  void CellValues::combine_jets(const unsigned int point,
                                const bool rational,
                                Jet<Vector3> factors,
                                double *__restrict row) const
  {
    const bool is_weighted = rational && !nurbs_weights.empty();
    if (is_weighted)
      factors = transposed_quotient(factors, denominators[point]);

    // Sum factorisation: the first direction is combined once for all functions of the second.
    const auto &first = splines(point, 0).full;
    const auto &second = splines(point, 1).full;
    std::array<std::array<double, std::size_t{3} * (max_degree + 1)>, 3> by_order;
    const unsigned int n = mesh.degree + 1;
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int c = 0; c < 3; ++c)
      {
        by_order[0][3 * i + c] =
          factors[0][c] * first[0][i] + factors[1][c] * first[1][i] + factors[3][c] * first[2][i];
        by_order[1][3 * i + c] = factors[2][c] * first[0][i] + factors[5][c] * first[1][i];
        by_order[2][3 * i + c] = factors[4][c] * first[0][i];
      }
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = 0; i < n; ++i)
      {
        const double weight = is_weighted ? nurbs_weights[j * n + i] : 1.;
        for (unsigned int k = 3 * i; k < 3 * i + 3; ++k)
          *row++ = weight * (second[0][j] * by_order[0][k] + second[1][j] * by_order[1][k] +
                             second[2][j] * by_order[2][k]);
      }
  }

  void CellValues::values(const unsigned int point, const std::span<double> result) const
  {
    const LineRule::Values &first = splines(point, 0).full[0];
    const LineRule::Values &second = splines(point, 1).full[0];
    for (unsigned int j = 0, f = 0; j <= mesh.degree; ++j)
      for (unsigned int i = 0; i <= mesh.degree; ++i, ++f)
        result[f] = first[i] * second[j];
    for (std::size_t f = 0; f < nurbs_weights.size(); ++f)
      result[f] *= nurbs_weights[f] / denominators[point][0];
  }

  template <typename Value, typename Coefficient>
  Jet<Value> CellValues::sum(const unsigned int point, const Coefficient &coefficient) const
  {
    const auto &first = splines(point, 0).full;
    const auto &second = splines(point, 1).full;
    Jet<Value> result = {};
    for (unsigned int j = 0, f = 0; j <= mesh.degree; ++j)
    {
      std::array<Value, 3> row = {};
      for (unsigned int i = 0; i <= mesh.degree; ++i, ++f)
        for (unsigned int order = 0; order < 3; ++order)
          row[order] += first[order][i] * coefficient(f);
      for (unsigned int d = 0; d < 6; ++d)
        result[d] += second[jet_orders[d][1]][j] * row[jet_orders[d][0]];
    }
    return result;
  }

  namespace
  {
    Vector3 triple(const double *coefficients, const std::size_t function)
    {
      const double *first = coefficients + 3 * function;
      return dealii::Point<3>(first[0], first[1], first[2]);
    }
  } // namespace

  Jet<Vector3> CellValues::polynomial_sum(const unsigned int point,
                                          const double *coefficients) const
  {
    return sum<Vector3>(point, [&](const unsigned int f) { return triple(coefficients, f); });
  }

  Jet<Vector3> CellValues::rational_sum(const unsigned int point, const double *coefficients) const
  {
    if (nurbs_weights.empty())
      return polynomial_sum(point, coefficients);
    return quotient(sum<Vector3>(point, [&](const unsigned int f)
                                 { return nurbs_weights[f] * triple(coefficients, f); }),
                    denominators[point]);
  }
} // namespace mixshell
