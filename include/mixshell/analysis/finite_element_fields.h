#pragma once

#include <mixshell/analysis/solution.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <memory>

namespace mixshell
{
  /**
   * A solution as finite element fields on the mesh of knot spans, for DataOut, VectorTools and
   * FEValues. Geometry and fields are interpolated in each cell with discontinuous polynomials of
   * one degree more than the solution's. Every rank must construct it. The vectors have their ghost
   * values. A cell's material id is the number of its patch, as `mixshell inspect` lists it.
   */
  class FiniteElementFields
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    explicit FiniteElementFields(const Solution &solution);

    const dealii::Mapping<2, 3> &mapping() const;

    /// Has three components. The displacement and the mode shapes live on it.
    const dealii::DoFHandler<2, 3> &dof_handler() const;

    /// Has nine components, row by row. The moment and the membrane force live on it.
    const dealii::DoFHandler<2, 3> &tensor_dof_handler() const;

    const Vector &displacement() const;
    const Vector &mode_shape(unsigned int mode) const;
    const Vector &moment() const;
    const Vector &membrane_force() const;

  private:
    struct Implementation;
    std::shared_ptr<const Implementation> implementation;
  };
} // namespace mixshell
