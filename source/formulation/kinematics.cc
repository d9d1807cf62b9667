#include <formulation/kinematics.h>

namespace mixshell
{
  Kinematics::Kinematics(const SurfaceDerivatives &surface)
    : base(surface.first)
    , normal(cross_product_3d(base[0], base[1]))
    , area(normal.norm())
  {
    normal /= area;
    dual = {cross_product_3d(base[1], normal) / area, cross_product_3d(normal, base[0]) / area};

    const auto second_derivatives_along = [&](const Vector3 &vector) -> Symmetric {
      return {vector * surface.second[0], vector * surface.second[1], vector * surface.second[2]};
    };
    christoffel = {second_derivatives_along(dual[0]), second_derivatives_along(dual[1])};
    second_form = second_derivatives_along(normal);
    normal_derivative = {-second_form.c11 * dual[0] - second_form.c12 * dual[1],
                         -second_form.c12 * dual[0] - second_form.c22 * dual[1]};

    local_basis[0] = base[0] / base[0].norm();
    local_basis[1] = cross_product_3d(normal, local_basis[0]);
    for (unsigned int i = 0; i < 2; ++i)
      for (unsigned int alpha = 0; alpha < 2; ++alpha)
      {
        to_base[i][alpha] = local_basis[i] * base[alpha];
        to_dual[i][alpha] = local_basis[i] * dual[alpha];
      }
  }
} // namespace mixshell
