#include <mixshell/analysis/finite_element_fields.h>

#include <analysis/evaluator.h>
#include <space/forest.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe_field.h>

namespace mixshell
{
  namespace
  {
    using FieldVector = FiniteElementFields::Vector;

    /// Fields with a number of components, on a discontinuous Lagrange element.
    struct FieldSpace
    {
      FieldSpace(const Forest &forest,
                 const dealii::FE_DGQ<2, 3> &scalar,
                 const unsigned int n_components)
        : dofs(forest.triangulation())
      {
        dofs.distribute_dofs(dealii::FESystem<2, 3>(scalar, n_components));
      }

      std::vector<FieldVector> make_vectors(const std::size_t n) const
      {
        const FieldVector zero(dofs.locally_owned_dofs(),
                               dealii::DoFTools::extract_locally_relevant_dofs(dofs),
                               dofs.get_communicator());
        return std::vector<FieldVector>(n, zero);
      }

      /// Sets the vectors on a cell to value(vector, point, component).
      template <typename Value>
      void set(const dealii::Triangulation<2, 3>::active_cell_iterator &cell,
               std::vector<FieldVector> &vectors,
               const Value &value) const
      {
        std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
        dealii::DoFHandler<2, 3>::active_cell_iterator(&cell->get_triangulation(), cell->level(),
                                                       cell->index(), &dofs)
          ->get_dof_indices(indices);
        for (unsigned int i = 0; i < indices.size(); ++i)
        {
          const auto [component, point] = dofs.get_fe().system_to_component_index(i);
          for (std::size_t v = 0; v < vectors.size(); ++v)
            vectors[v](indices[i]) = value(v, point, component);
        }
      }

      dealii::DoFHandler<2, 3> dofs;
    };
  } // namespace

  struct FiniteElementFields::Implementation
  {
    explicit Implementation(const SolutionData &data)
      : forest(data.space().mesh)
      , scalar(data.space().mesh.degree + 1)
      , vector_space(forest, scalar, 3)
      , tensor_space(forest, scalar, 9)
      , vectors(vector_space.make_vectors(first_mode + data.modes.size()))
      , tensors(tensor_space.make_vectors(2))
    {
      std::vector<double> points(scalar.degree + 1);
      for (unsigned int k = 0; k < points.size(); ++k)
        points[k] = scalar.unit_support_point(k)[0];
      const LineRule grid(data.space().mesh.degree, points);

      Evaluator evaluator(data);
      for (const auto &cell : forest.triangulation().active_cell_iterators())
        if (cell->is_locally_owned())
        {
          const std::vector<PointValues> &at =
            evaluator.on_grid(forest.cell(cell->active_cell_index()), grid);
          vector_space.set(cell, vectors,
                           [&](const std::size_t v, const unsigned int q, const unsigned int c)
                           {
                             return v >= first_mode ? at[q].mode_shapes[v - first_mode][c]
                                    : v == 0        ? at[q].point[c]
                                                    : at[q].displacement[c];
                           });
          tensor_space.set(cell, tensors,
                           [&](const std::size_t v, const unsigned int q, const unsigned int c) {
                             return (v == 0 ? at[q].moment : at[q].membrane_force)[c / 3][c % 3];
                           });
        }
      for (const std::vector<Vector> *fields : {&vectors, &tensors})
        for (const Vector &field : *fields)
          field.update_ghost_values();
      mapping =
        std::make_unique<dealii::MappingFEField<2, 3, Vector>>(vector_space.dofs, vectors[0]);
    }

    /// The position and the displacement come before the modes.
    static constexpr std::size_t first_mode = 2;

    Forest forest;
    dealii::FE_DGQ<2, 3> scalar;
    FieldSpace vector_space, tensor_space;
    std::vector<Vector> vectors, tensors;
    std::unique_ptr<dealii::Mapping<2, 3>> mapping;
  };

  FiniteElementFields::FiniteElementFields(const Solution &solution)
    : implementation(std::make_shared<const Implementation>(solution.data()))
  {
  }

  const dealii::Mapping<2, 3> &FiniteElementFields::mapping() const
  {
    return *implementation->mapping;
  }

  const dealii::DoFHandler<2, 3> &FiniteElementFields::dof_handler() const
  {
    return implementation->vector_space.dofs;
  }

  const dealii::DoFHandler<2, 3> &FiniteElementFields::tensor_dof_handler() const
  {
    return implementation->tensor_space.dofs;
  }

  const FieldVector &FiniteElementFields::displacement() const
  {
    return implementation->vectors[1];
  }

  const FieldVector &FiniteElementFields::mode_shape(const unsigned int mode) const
  {
    return implementation->vectors.at(Implementation::first_mode + mode);
  }

  const FieldVector &FiniteElementFields::moment() const
  {
    return implementation->tensors[0];
  }

  const FieldVector &FiniteElementFields::membrane_force() const
  {
    return implementation->tensors[1];
  }
} // namespace mixshell
