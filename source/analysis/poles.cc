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

    /// Turns stresses from one tangent plane to another, the shortest way.
    GlobalStresses turned(const GlobalStresses &stresses, const Vector3 &from, const Vector3 &to)
    {
      // On the tangent plane this reflection is that rotation.
      const Vector3 mirror = from + to;
      const auto reflect = [&](dealii::Tensor<2, 3> tensor)
      {
        for (unsigned int index = 0; index < 2; ++index)
          tensor = transpose(tensor - outer_product(tensor * mirror, mirror) *
                                        (2 / std::max(mirror.norm_square(), 1e-6)));
        return tensor;
      };
      return {reflect(stresses.force), reflect(stresses.moment)};
    }

    /// Integrals over a ring of cells.
    struct Ring
    {
      void add(const Ring &other)
      {
        stresses = stresses.plus(1, other.stresses);
        radius_squared += other.radius_squared;
        area += other.area;
      }

      GlobalStresses stresses;
      double radius_squared = 0;
      double area = 0;
    };

    Ring integrate_on_ring(StateValues &values,
                           const EdgeSide &side,
                           const SurfacePoint &pole,
                           const unsigned int number)
    {
      const Shapes &shapes = values.shapes;
      const Mesh &mesh = shapes.values.mesh;
      const unsigned int across = side.side / 2;
      const unsigned int distance = std::min(n_unreliable_spans(shapes.shell, mesh, side) + number,
                                             mesh.n_spans(side.patch, across) - 1);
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
              const SurfacePoint point = shapes.surface_point(q);
              const Stresses local = values.stresses(q, point.thickness);
              const std::array<Vector3, 2> &basis = shapes.at[q].local_basis;
              const double area = shapes.measure(q);
              ring.add({turned({to_global(local.force * area, basis),
                                to_global(local.moment * area, basis)},
                               point.normal, pole.normal),
                        area * point.position.distance_square(pole.position), area});
            }
          });
      for (double *number_to_sum : {&ring.radius_squared, &ring.area})
        sum_over_ranks({number_to_sum, 1}, mesh.communicator);
      for (unsigned int row = 0; row < 3; ++row)
        for (dealii::Tensor<2, 3> *tensor : {&ring.stresses.force, &ring.stresses.moment})
          sum_over_ranks({&(*tensor)[row][0], 3}, mesh.communicator);
      return ring;
    }

    PoleStresses fit(const SurfacePoint &pole, const Ring &inner, const Ring &outer)
    {
      const GlobalStresses mean = GlobalStresses().plus(1 / inner.area, inner.stresses);
      const double near = inner.radius_squared / inner.area;
      const double far = outer.radius_squared / outer.area;
      const GlobalStresses slope = GlobalStresses().plus(
        far > 1.2 * near ? 1 / (near - far) : 0, mean.plus(-1 / outer.area, outer.stresses));
      return {pole, mean.plus(-near, slope), slope};
    }
  } // namespace

  GlobalStresses PoleStresses::at(const dealii::Point<3> &point, const Vector3 &normal) const
  {
    return turned(constant.plus(point.distance_square(pole.position), quadratic), pole.normal,
                  normal);
  }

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
      Ring inner, outer;
    };

    const Shell &shell = *state.space->shell;
    StateValues values(state);
    std::vector<Sector> sectors;
    for (unsigned int e = 0; e < shell.topology.edges.size(); ++e)
      if (const Edge &edge = shell.topology.edges[e]; edge.collapsed)
      {
        const EdgeSide &side = edge.sides.front();
        const SurfacePoint pole = shell.sections.at(shell.topology, side.at(0.5));
        sectors.push_back({e, pole, &shell.sections.of(side.patch),
                           integrate_on_ring(values, side, pole, 0),
                           integrate_on_ring(values, side, pole, 1)});
      }

    // What varies linearly about the pole cancels on the whole ring, but not on one patch's sector.
    std::map<unsigned int, PoleStresses> poles;
    for (const Sector &own : sectors)
    {
      Ring inner;
      Ring outer;
      for (const Sector &other : sectors)
        if (other.section == own.section && other.pole.normal * own.pole.normal > 0.99 &&
            other.pole.position.distance(own.pole.position) <= 2 * shell.topology.tolerance)
        {
          inner.add(other.inner);
          outer.add(other.outer);
        }
      poles[own.edge] = fit(own.pole, inner, outer);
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
