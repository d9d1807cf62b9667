#include <formulation/shapes.h>

namespace mixshell
{
  Shapes::Shapes(const Shell &shell,
                 const Mesh &mesh,
                 const CouplingScheme &scheme,
                 const unsigned int n_extra_points)
    : shell(shell)
    , scheme(scheme)
    , values(mesh, shell.is_hybrid())
    , gauss(LineRule::gauss(mesh.degree, mesh.degree + n_extra_points))

  {
  }

  void Shapes::reinit(const Cell &cell)
  {
    reinit(cell, gauss);
  }

  void Shapes::reinit(const Cell &cell, const LineRule &grid)
  {
    values.reinit(cell, grid, grid);
    update_kinematics(4);
  }

  void Shapes::reinit(const Cell &cell, const unsigned int side)
  {
    values.reinit(cell, side, gauss);
    update_kinematics(side);
  }

  void Shapes::reinit(const Cell &cell, const dealii::Point<2> &unit_point)
  {
    values.reinit(cell, unit_point);
    // Covariant components have no meaning where the parametrisation is singular.
    const std::array<Vector3, 2> &base = values.geometry(0).first;
    if (!shell.is_hybrid() && cross_product_3d(base[0], base[1]).norm() <
                                1e-10 * (base[0].norm_square() + base[1].norm_square()))
      values.reinit(cell, unit_point + 1e-6 * (dealii::Point<2>(0.5, 0.5) - unit_point));
    update_kinematics(4);
  }

  void Shapes::update_kinematics(const unsigned int side)
  {
    current_side = side;
    at.clear();
    for (unsigned int point = 0; point < n_points(); ++point)
      at.emplace_back(values.geometry(point));
  }

  SurfacePoint Shapes::surface_point(const unsigned int point) const
  {
    return shell.sections.at(values.cell().patch, values.geometry(point).position,
                             at[point].normal);
  }

  unsigned int Shapes::first_multiplier(const unsigned int side) const
  {
    unsigned int first = 3 * values.n_functions();
    for (unsigned int earlier = 0; earlier < side; ++earlier)
      if (values.mesh.touches(values.cell(), earlier))
        first += values.mesh.degree * scheme.n_multipliers();
    return first;
  }

  void Shapes::set_multipliers(double *const row,
                               const unsigned int point,
                               const unsigned int component,
                               const double factor) const
  {
    const LineRule::Values &splines = values.splines(point, direction_along(current_side)).lowered;
    const unsigned int first = first_multiplier(current_side) + component;
    for (unsigned int k = 0; k < values.mesh.degree; ++k)
      row[first + k * scheme.n_multipliers()] = factor * splines[k];
  }

  void
  Shapes::add_work(const unsigned int point, const Vector3 &force, const std::span<double> work)
  {
    Vector3 components;
    for (unsigned int c = 0; c < 3; ++c)
      components[c] = force * scheme.displacement(at[point], {dealii::Point<3>::unit_vector(c)})[0];
    std::array<double, std::size_t{max_degree + 1} * (max_degree + 1)> function_values;
    values.values(point, function_values);
    for (unsigned int f = 0; f < values.n_functions(); ++f)
      for (unsigned int c = 0; c < 3; ++c)
        work[3 * f + c] += function_values[f] * components[c];
  }

  PointFunctional::PointFunctional(Shapes &shapes,
                                   const PatchPoint &point,
                                   const Vector3 &direction)
    : cell(shapes.values.mesh.cell_at(point))
    , weights(std::size_t{3} * shapes.values.n_functions())
  {
    shapes.reinit(cell, shapes.values.mesh.unit_point(cell, point.parameters));
    shapes.add_work(0, direction, weights);
  }
} // namespace mixshell
