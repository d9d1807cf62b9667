#include <analysis/evaluator.h>
#include <analysis/sampling.h>
#include <base/distributed.h>

namespace mixshell
{
  namespace
  {
    template <typename Visitor>
    void for_each_number(PointValues &values, const Visitor &visit)
    {
      const auto visit_all = [&](auto &vector)
      {
        for (unsigned int c = 0; c < vector.dimension; ++c)
          visit(vector[c]);
      };
      for (double *number : {&values.thickness, &values.von_mises.bottom, &values.von_mises.middle,
                             &values.von_mises.top, &values.error})
        visit(*number);
      visit_all(values.point);
      visit_all(values.normal);
      visit_all(values.displacement);
      for (unsigned int row = 0; row < 3; ++row)
      {
        visit_all(values.membrane_force[row]);
        visit_all(values.moment[row]);
      }
      for (unsigned int row = 0; row < 2; ++row)
      {
        visit_all(values.local_basis[row]);
        visit_all(values.local_membrane_force[row]);
        visit_all(values.local_moment[row]);
      }
      for (Vector3 &shape : values.mode_shapes)
        visit_all(shape);
    }

    /// Each value is zero on all ranks but one.
    void share(std::vector<PointValues> &all, MPI_Comm communicator)
    {
      std::vector<double> numbers;
      for (PointValues &values : all)
        for_each_number(values, [&](const double number) { numbers.push_back(number); });
      sum_over_ranks(numbers, communicator);
      auto next = numbers.begin();
      for (PointValues &values : all)
        for_each_number(values, [&](double &number) { number = *next++; });
    }
  } // namespace

  const Topology &topology_of(const Solution &solution)
  {
    return solution.data().space().mesh.topology;
  }

  std::vector<double> element_boundaries(const Solution &solution,
                                         const unsigned int patch,
                                         const unsigned int direction)
  {
    const KnotVector &knots = solution.data().space().mesh.splines(patch, direction).full;
    std::vector<double> ends(knots.n_spans() + 1);
    for (unsigned int k = 0; k < ends.size(); ++k)
      ends[k] = knots.breakpoint(k);
    return ends;
  }

  std::vector<PointValues> sample(const Solution &solution, const std::vector<PatchPoint> &points)
  {
    const Mesh &mesh = solution.data().space().mesh;
    PointValues nothing;
    nothing.mode_shapes.resize(solution.data().modes.size());
    std::vector<PointValues> results(points.size(), nothing);
    collectively(mesh.communicator,
                 [&]
                 {
                   Evaluator evaluator(solution.data());
                   for (std::size_t k = 0; k < points.size(); ++k)
                     if (mesh.owns(mesh.cell_at(points[k])))
                       results[k] = evaluator.at(points[k]);
                 });
    if (n_ranks_in(mesh.communicator) > 1)
      share(results, mesh.communicator);
    return results;
  }
} // namespace mixshell
