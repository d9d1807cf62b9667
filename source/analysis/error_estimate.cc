#include <analysis/error_estimate.h>
#include <base/distributed.h>
#include <space/cell_loop.h>

#include <algorithm>
#include <cmath>

namespace mixshell
{
  namespace
  {
    using Vector6 = dealii::Tensor<1, 6>;

    /// Gauss points in both halves of an interval.
    LineRule halves(const unsigned int degree)
    {
      const LineRule gauss = LineRule::gauss(degree, degree + 1);
      std::vector<double> points;
      std::vector<double> weights;
      for (const double begin : {0., 0.5})
        for (std::size_t k = 0; k < gauss.points.size(); ++k)
        {
          points.push_back(begin + gauss.points[k] / 2);
          weights.push_back(gauss.weights[k] / 2);
        }
      LineRule rule(degree, points);
      rule.weights = weights;
      return rule;
    }

    /// The energy of the change of the stresses on a coarse cell.
    class CellChange
    {
    public:
      CellChange(const State &coarse, const State &fine)
        : coarse(coarse)
        , fine(fine)
        , rule(halves(coarse.space->mesh.degree))
        , n(rule.points.size())
        , changes(std::size_t{n} * n)
      {
      }

      void compute(const Cell &new_cell)
      {
        cell = new_cell;
        coarse.reinit(cell, rule);
        energy = 0;
        for (unsigned int child = 0; child < 4; ++child)
          compare(child % 2, child / 2);
        const std::array<double, 2> rough = {roughness(0), roughness(1)};
        share_of_first = rough[0] > 0 ? rough[0] / (rough[0] + rough[1]) : 0;
      }

      Cell cell;
      double energy = 0;
      /// The part that finer knots in the first direction would remove.
      double share_of_first = 0;

    private:
      void compare(const unsigned int half_i, const unsigned int half_j)
      {
        const Shapes &shapes = fine.shapes;
        const dealii::Point<2> middle =
          coarse.shapes.values.mesh.parameters(cell, {0.25 + half_i / 2., 0.25 + half_j / 2.});
        fine.reinit(shapes.values.mesh.cell_at({cell.patch, middle}));
        for (unsigned int q = 0; q < shapes.n_points(); ++q)
        {
          const unsigned int point =
            (half_j * n / 2 + q / (n / 2)) * n + half_i * n / 2 + q % (n / 2);
          const double t = shapes.surface_point(q).thickness;
          const Stresses before = coarse.stresses(point, t);
          const Stresses after = fine.stresses(q, t);
          const Vector3 force =
            Elasticity::membrane(shapes.section(), t).weighted_stress(after.force - before.force);
          const Vector3 moment =
            Elasticity::bending(shapes.section(), t).weighted_stress(after.moment - before.moment);
          for (unsigned int c = 0; c < 3; ++c)
          {
            changes[point][c] = force[c];
            changes[point][3 + c] = moment[c];
          }
          energy += shapes.measure(q) * changes[point].norm_square() / 2;
        }
      }

      /// What is left of the change after the polynomials that the cell has in a direction already.
      double roughness(const unsigned int direction) const
      {
        double sum = 0;
        for (unsigned int line = 0; line < n; ++line)
        {
          const auto change = [&](const unsigned int k)
          { return changes[direction == 0 ? line * n + k : k * n + line]; };
          double rest = 0;
          for (unsigned int k = 0; k < n; ++k)
            rest += rule.weights[k] * change(k).norm_square();
          for (unsigned int order = 0; order + 2 < n / 2; ++order)
          {
            Vector6 coefficient;
            for (unsigned int k = 0; k < n; ++k)
              coefficient +=
                rule.weights[k] * std::legendre(order, 2 * rule.points[k] - 1) * change(k);
            rest -= (2 * order + 1) * coefficient.norm_square();
          }
          sum += rule.weights[line] * std::max(rest, 0.);
        }
        return sum;
      }

      StateValues coarse, fine;
      LineRule rule;
      unsigned int n;
      std::vector<Vector6> changes;
    };

    double strain_energy(const SolutionData &data)
    {
      return data.summary.statics.value().strain_energy;
    }
  } // namespace

  ErrorEstimate::ErrorEstimate(const SolutionData &coarse, const SolutionData &fine)
  {
    const Mesh &mesh = coarse.space().mesh;
    for (unsigned int band = 0; band < mesh.topology.bands.size(); ++band)
      of_spans.emplace_back(mesh.layout.n_spans(band));

    double change = 0;
    run_on_cells(
      mesh, mesh.owned_cells(), CellChange(coarse.state, fine.state),
      [&](const CellChange &on)
      {
        change += of_cells.emplace_back(on.energy);
        const Patch &patch = mesh.topology.patches[on.cell.patch];
        for (unsigned int d = 0; d < 2; ++d)
        {
          std::vector<double> &spans = of_spans[patch.bands[d]];
          spans[patch.against_band[d] ? spans.size() - 1 - on.cell.span[d] : on.cell.span[d]] +=
            on.energy * (d == 0 ? on.share_of_first : 1 - on.share_of_first);
        }
      });
    change = sum_over_ranks(change, mesh.communicator);

    // A prescribed rigid motion leaves only rounding in the energy, and no error.
    const Shell &shell = *coarse.space().shell;
    const double motion = fine.summary.statics.value().largest_displacement.value;
    const double thickness = shell.sections.at(shell.topology, {0, {0.5, 0.5}}).thickness;
    const double noise = 1e-6 * Elasticity::bending(shell.sections.of(0), thickness).rigidity() *
                         std::pow(motion / shell.topology.size, 2);
    // The mixed method errs to both sides, so the two energies can agree by chance. The error of
    // the finer one is then still at most this part of the change of the stresses.
    constexpr double least_share = 0.25;
    if (strain_energy(fine) > noise)
      total =
        extrapolation_factor *
        std::max(least_share * change, std::abs(strain_energy(fine) - strain_energy(coarse))) /
        strain_energy(fine);

    const double scale = change > 0 ? total / change : 0;
    for (double &error : of_cells)
      error *= scale;
    for (std::vector<double> &spans : of_spans)
    {
      sum_over_ranks(spans, mesh.communicator);
      for (double &error : spans)
        error *= scale;
    }
  }

  std::vector<std::vector<bool>> ErrorEstimate::spans_to_refine(const Mesh &mesh,
                                                                const double tolerance) const
  {
    // A knot runs through its whole band, and costs as many elements as lie across that.
    std::vector<double> costs(of_spans.size());
    for (const Patch &patch : mesh.topology.patches)
      for (unsigned int d = 0; d < 2; ++d)
        costs[patch.bands[d]] += mesh.layout.n_spans(patch.bands[1 - d]) + mesh.degree;

    std::vector<std::pair<double, double>> gains_and_errors;
    for (std::size_t band = 0; band < of_spans.size(); ++band)
      for (const double error : of_spans[band])
        gains_and_errors.emplace_back(error / costs[band], error);
    std::ranges::sort(gains_and_errors, std::greater());

    double to_remove = total * std::clamp(1.3 * (1 - 0.8 * tolerance / total), 0.3, 0.9);
    double least_gain = 0;
    for (auto next = gains_and_errors.begin(); next != gains_and_errors.end() && to_remove > 0;
         ++next)
    {
      least_gain = next->first;
      to_remove -= next->second;
    }

    // The margin keeps the mesh of a symmetric problem symmetric.
    std::vector<std::vector<bool>> marked(of_spans.size());
    for (std::size_t band = 0; band < of_spans.size(); ++band)
      for (const double error : of_spans[band])
        marked[band].push_back(error / costs[band] >= 0.99 * least_gain);
    return marked;
  }
} // namespace mixshell
