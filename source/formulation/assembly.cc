#include <base/distributed.h>
#include <formulation/assembly.h>
#include <space/cell_loop.h>
#include <space/matrix_builder.h>

#include <algorithm>
#include <optional>

namespace mixshell
{
  namespace
  {
    /// Those of @p cells whose primal functions depend on parameter 0, or on any.
    std::vector<Cell>
    cells_with_parameters(const MixedSpace &space, std::vector<Cell> cells, const bool only_first)
    {
      CellUnknowns unknowns;
      std::erase_if(cells,
                    [&](const Cell &cell)
                    {
                      space.primal.get(cell, unknowns);
                      return std::ranges::none_of(unknowns.parameters,
                                                  [&](const CellUnknowns::Parameter &parameter)
                                                  { return parameter.number == 0 || !only_first; });
                    });
      return cells;
    }
  } // namespace

  SystemMatrices::SystemMatrices(const MixedSpace &space, const CellIntegrals::Wanted &wanted)
  {
    struct Block
    {
      MatrixBuilder builder;
      CellUnknowns CellIntegrals::*rows;
      CellUnknowns CellIntegrals::*columns;
      DenseMatrix CellIntegrals::*cell_matrix;
      std::shared_ptr<const Epetra_CrsMatrix> *matrix;
    };

    using C = CellIntegrals;
    const CellIntegrals sample(space, wanted);
    std::vector<Block> blocks;
    collectively(space.mesh.communicator,
                 [&]
                 {
                   blocks.push_back({{space.moment, space.moment},
                                     &C::moment,
                                     &C::moment,
                                     &C::moment_compliance,
                                     &moment_compliance});
                   if (wanted.system)
                   {
                     blocks.push_back({{space.moment, space.primal},
                                       &C::moment,
                                       &C::primal,
                                       &C::moment_coupling,
                                       &moment_coupling});
                     blocks.push_back({{space.primal, sample.cells_with_stiffness()},
                                       &C::primal,
                                       &C::primal,
                                       &C::stiffness,
                                       &stiffness});
                   }
                   if (wanted.system && space.membrane.n_global() > 0)
                   {
                     blocks.push_back({{space.membrane, space.membrane},
                                       &C::membrane,
                                       &C::membrane,
                                       &C::membrane_compliance,
                                       &membrane_compliance});
                     blocks.push_back({{space.membrane, space.primal},
                                       &C::membrane,
                                       &C::primal,
                                       &C::membrane_coupling,
                                       &membrane_coupling});
                   }
                   if (wanted.schur_approximation)
                     blocks.push_back({{space.primal, space.primal},
                                       &C::primal,
                                       &C::primal,
                                       &C::schur_approximation,
                                       &schur_approximation});
                 });

    run_on_cells(space.mesh, space.relevant_cells, sample,
                 [&](const CellIntegrals &cell)
                 {
                   for (Block &block : blocks)
                     block.builder.add(cell.*block.rows, cell.*block.columns,
                                       cell.*block.cell_matrix);
                 });
    for (Block &block : blocks)
    {
      // Orthogonal parameter lines decouple the membrane forces, and a plate's bending its
      // stretching.
      if (block.matrix == &membrane_compliance || block.matrix == &schur_approximation)
        block.builder.drop_zeros();
      *block.matrix = block.builder.finish();
    }
  }

  std::vector<double> prescribed_motion_terms(const MixedSpace &space)
  {
    std::vector<double> terms(space.n_owned());
    run_on_cells(space.mesh, cells_with_parameters(space, space.relevant_cells, true),
                 CellIntegrals(space, {}),
                 [&](const CellIntegrals &cell)
                 {
                   std::vector<double> motion(cell.primal.keys.size());
                   for (const CellUnknowns::Parameter &parameter : cell.primal.parameters)
                     motion[parameter.function] += parameter.number == 0 ? parameter.weight : 0;
                   const auto add = [&](const DenseMatrix &matrix, const CellUnknowns &rows,
                                        const Numbering &block)
                   {
                     std::vector<double> product(rows.keys.size());
                     matrix.multiply(motion, product);
                     rows.add(product, space.part(block, terms));
                   };
                   add(cell.moment_coupling, cell.moment, space.moment);
                   add(cell.membrane_coupling, cell.membrane, space.membrane);
                   add(cell.stiffness, cell.primal, space.primal);
                 });
    return terms;
  }

  std::vector<double> inner_work_on_parameters(const MixedSpace &space,
                                               const std::span<const double> unknowns)
  {
    const std::vector<double> moment = space.moment.with_ghosts(space.part(space.moment, unknowns));
    const std::vector<double> membrane =
      space.membrane.with_ghosts(space.part(space.membrane, unknowns));
    const std::vector<double> primal = space.primal.with_ghosts(space.part(space.primal, unknowns));
    std::vector<double> work(space.n_parameters());
    run_on_cells(space.mesh, cells_with_parameters(space, space.mesh.owned_cells(), false),
                 CellIntegrals(space, {}),
                 [&](const CellIntegrals &cell)
                 {
                   std::vector<double> forces(cell.primal.keys.size());
                   const auto add = [&](const DenseMatrix &matrix, const CellUnknowns &rows,
                                        const std::vector<double> &block)
                   {
                     std::vector<double> coefficients;
                     rows.read(block, 1, coefficients);
                     matrix.multiply(coefficients, forces, true);
                   };
                   add(cell.moment_coupling, cell.moment, moment);
                   add(cell.membrane_coupling, cell.membrane, membrane);
                   add(cell.stiffness, cell.primal, primal);
                   cell.primal.add_to_parameters(forces, work);
                 });
    sum_over_ranks(work, space.mesh.communicator);
    return work;
  }
} // namespace mixshell
