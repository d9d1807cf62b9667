#include <formulation/cell_integrals.h>
#include <formulation/edge_rotation.h>

#include <algorithm>

namespace mixshell
{
  std::vector<double> spring_stiffnesses(const Shell &shell)
  {
    // That of a curved shell under a point force lies between those of bending and of stretching.
    std::vector<double> stiffnesses;
    for (const Anchor &anchor : shell.free_motions.anchors)
    {
      const double thickness = shell.sections.at(shell.topology, anchor.point).thickness;
      stiffnesses.push_back(shell.sections.of(anchor.point.patch).youngs_modulus * thickness *
                            thickness / shell.topology.size);
    }
    return stiffnesses;
  }

  CellIntegrals::CellIntegrals(const MixedSpace &space, const Wanted &wanted)
    : space(space)
    , wanted(wanted)
    , shapes(space.shapes())
  {
    const std::vector<double> stiffnesses = spring_stiffnesses(*space.shell);
    for (std::size_t k = 0; k < stiffnesses.size(); ++k)
    {
      const Anchor &anchor = space.shell->free_motions.anchors[k];
      const PointFunctional spring(shapes, anchor.point,
                                   std::sqrt(stiffnesses[k]) * anchor.direction);
      DenseMatrix row(1, spring.weights.size());
      std::ranges::copy(spring.weights, row[0]);
      springs.emplace(spring.cell, row);
    }
  }

  std::vector<Cell> CellIntegrals::cells_with_stiffness() const
  {
    std::vector<Cell> cells = space.relevant_cells;
    std::erase_if(
      cells, [&](const Cell &cell)
      { return !space.shell->lacks_membrane_unknowns[cell.patch] && !springs.contains(cell); });
    return cells;
  }

  void CellIntegrals::tabulate()
  {
    stretching.clear();
    bending.clear();
    for (unsigned int point = 0; point < shapes.n_points(); ++point)
    {
      const double thickness = shapes.surface_point(point).thickness;
      stretching.push_back(
        Elasticity::membrane(shapes.section(), thickness, shapes.measure(point)));
      bending.push_back(Elasticity::bending(shapes.section(), thickness, shapes.measure(point)));
    }

    const std::vector<Kinematics> &at = shapes.at;
    shapes.tabulate_potentials(bending_tables.moments,
                               [&](const unsigned int q, const Jet<Vector3> &potentials)
                               {
                                 return bending[q].weighted_stress(
                                   at[q].local_stress(shapes.scheme.moment(at[q], potentials)));
                               });
    shapes.tabulate_displacement(
      strains, [&](const unsigned int q, const Jet<Vector3> &v)
      { return stretching[q].weighted_strain(at[q].local_strain(at[q].strain(v))); });
    if (space.shell->is_hybrid())
      shapes.tabulate_displacement(
        bending_tables.curvatures, [&](const unsigned int q, const Jet<Vector3> &v)
        { return bending[q].weighted_strain(at[q].local_strain(at[q].curvature(v))); });

    if (!wanted.system || membrane.keys.empty())
      return;
    forces.reset(strains.n_rows(), membrane.keys.size());
    for (unsigned int q = 0; q < shapes.n_points(); ++q)
      shapes.for_each_membrane_function(q,
                                        [&](const unsigned int function, const Symmetric &force)
                                        {
                                          const Vector3 weighted =
                                            stretching[q].weighted_stress(force);
                                          for (unsigned int r = 0; r < 3; ++r)
                                            forces[3 * q + r][function] = weighted[r];
                                        });
  }

  void CellIntegrals::add_springs(const Cell &cell, DenseMatrix &matrix) const
  {
    const auto [first, last] = springs.equal_range(cell);
    for (auto spring = first; spring != last; ++spring)
      matrix.add_product(spring->second, spring->second);
  }

  void CellIntegrals::add_price_of_p(const Mesh &finest)
  {
    // The integral of the square of the one spline that does not vanish on the side.
    const unsigned int side = shapes.side();
    const Cell outermost = finest.cell_at({shapes.values.cell().patch, point_on_side(side, 0.5)});
    const double width = finest.extent(outermost)[side / 2] / (2 * finest.degree + 1);

    std::vector<Vector3> moments;
    for (unsigned int q = 0; q < shapes.n_points(); ++q)
      moments.push_back(Elasticity::bending(shapes.section(), shapes.surface_point(q).thickness,
                                            width * shapes.measure(q))
                          .weighted_stress(shapes.at[q].local_stress(
                            shapes.scheme.moment(shapes.at[q], {dealii::Point<3>(1, 0, 0)}))));
    DenseMatrix table;
    shapes.tabulate_potentials(table, [&](const unsigned int q, const Jet<Vector3> &potentials)
                               { return potentials[0][0] * moments[q]; });
    moment_compliance.add_product(table, table);
  }

  void CellIntegrals::compute(const Cell &cell)
  {
    space.moment.get(cell, moment);
    space.membrane.get(cell, membrane);
    space.primal.get(cell, primal);
    shapes.reinit(cell);
    tabulate();

    moment_compliance.set_product(bending_tables.moments, bending_tables.moments);
    if (wanted.system)
    {
      moment_coupling.reset(moment.keys.size(), primal.keys.size());
      shapes.scheme.add_cell_terms(shapes, bending_tables, moment_coupling);
      if (!membrane.keys.empty())
      {
        membrane_compliance.set_product(forces, forces);
        membrane_coupling.set_product(forces, strains);
        const std::size_t size = springs.contains(cell) ? strains.n_columns() : 0;
        stiffness.reset(size, size);
      }
      else
      {
        membrane_compliance = membrane_coupling = {};
        stiffness.set_product(strains, strains);
      }
      add_springs(cell, stiffness);
    }
    if (wanted.schur_approximation)
    {
      schur_approximation.reset(primal.keys.size(), primal.keys.size());
      schur_approximation.add_product(strains, strains);
      schur_approximation.add_product(bending_tables.curvatures, bending_tables.curvatures);
      add_springs(cell, schur_approximation);
    }

    for (unsigned int side = 0; side < 4; ++side)
      if (space.mesh.touches(cell, side))
      {
        shapes.reinit(cell, side);
        if (wanted.system)
          shapes.scheme.add_side_terms(shapes, moment_coupling);
        if (wanted.schur_approximation)
          add_kink_penalty(shapes, schur_approximation);
        if (space.finest != nullptr && !space.mesh.edge(cell.patch, side).collapsed)
          add_price_of_p(*space.finest);
      }
  }
} // namespace mixshell
