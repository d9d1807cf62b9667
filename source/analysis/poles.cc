#include <analysis/poles.h>
#include <base/distributed.h>

namespace mixshell
{
  namespace
  {
    /// Only hybrid coupling has knots that are graded towards a pole.
    unsigned int n_unreliable_spans(const Shell &shell, const Mesh &mesh, const EdgeSide &side)
    {
      return std::min(shell.is_hybrid() ? KnotLayout::n_pole_elements : 1,
                      mesh.n_spans(side.patch, side.side / 2) - 1);
    }

    unsigned int spans_from(const Mesh &mesh, const Cell &cell, const unsigned int side)
    {
      const unsigned int span = cell.span[side / 2];
      return side % 2 == 0 ? span : mesh.n_spans(cell.patch, side / 2) - 1 - span;
    }

    struct Ring
    {
      PoleStresses integral;
      double length = 0;
    };

    Ring integrate_on_ring(StateValues &values, const EdgeSide &side)
    {
      const Shapes &shapes = values.shapes;
      const Mesh &mesh = shapes.values.mesh;
      const unsigned int across = side.side / 2;
      const unsigned int distance = n_unreliable_spans(shapes.shell, mesh, side);
      Ring ring;
      mesh.cells_along(side.patch, side.side)
        .for_each(
          [&](Cell cell)
          {
            cell.span[across] = side.side % 2 == 0 ? distance : cell.span[across] - distance;
            if (!mesh.owns(cell))
              return;
            values.reinit(cell);
            for (unsigned int q = 0; q < shapes.n_points(); ++q)
            {
              const Stresses stresses = values.stresses(q, shapes.surface_point(q).thickness);
              const double length = shapes.values.weight(q) * shapes.at[q].base[1 - across].norm();
              ring.integral.force += length * to_global(stresses.force, shapes.at[q].local_basis);
              ring.integral.moment += length * to_global(stresses.moment, shapes.at[q].local_basis);
              ring.length += length;
            }
          });
      sum_over_ranks({&ring.length, 1}, mesh.communicator);
      for (unsigned int row = 0; row < 3; ++row)
        for (dealii::Tensor<2, 3> *tensor : {&ring.integral.force, &ring.integral.moment})
          sum_over_ranks({&(*tensor)[row][0], 3}, mesh.communicator);
      return ring;
    }
  } // namespace

  std::optional<unsigned int> pole_near(const Shell &shell, const Mesh &mesh, const Cell &cell)
  {
    for (unsigned int side = 0; side < 4; ++side)
      if (mesh.edge(cell.patch, side).collapsed &&
          spans_from(mesh, cell, side) < n_unreliable_spans(shell, mesh, {cell.patch, side}))
        return mesh.topology.patches[cell.patch].edges[side];
    return {};
  }

  std::map<unsigned int, PoleStresses> recover_pole_stresses(const State &state)
  {
    struct Sector
    {
      unsigned int edge = 0;
      SurfacePoint pole;
      const Section *section = nullptr;
      Ring ring;
    };

    const Shell &shell = *state.space->shell;
    StateValues values(state);
    std::vector<Sector> sectors;
    for (unsigned int e = 0; e < shell.topology.edges.size(); ++e)
      if (const Edge &edge = shell.topology.edges[e]; edge.collapsed)
      {
        const EdgeSide &side = edge.sides.front();
        sectors.push_back({e, shell.sections.at(shell.topology, side.at(0.5)),
                           &shell.sections.of(side.patch), integrate_on_ring(values, side)});
      }

    // What varies linearly about the pole cancels on the whole ring, but not on one patch's sector.
    std::map<unsigned int, PoleStresses> poles;
    for (const Sector &own : sectors)
    {
      Ring sum;
      for (const Sector &other : sectors)
        if (other.section == own.section && other.pole.normal * own.pole.normal > 0.99 &&
            other.pole.position.distance(own.pole.position) <= 2 * shell.topology.tolerance)
        {
          sum.integral.force += other.ring.integral.force;
          sum.integral.moment += other.ring.integral.moment;
          sum.length += other.ring.length;
        }
      poles[own.edge] = {sum.integral.force / sum.length, sum.integral.moment / sum.length};
    }
    return poles;
  }

  dealii::Tensor<2, 3> to_global(const Symmetric &local, const std::array<Vector3, 2> &basis)
  {
    return outer_product(basis[0], local.c11 * basis[0] + local.c12 * basis[1]) +
           outer_product(basis[1], local.c12 * basis[0] + local.c22 * basis[1]);
  }

  Symmetric to_local(const dealii::Tensor<2, 3> &global, const std::array<Vector3, 2> &basis)
  {
    return {basis[0] * global * basis[0], basis[1] * global * basis[1],
            basis[0] * global * basis[1]};
  }
} // namespace mixshell
