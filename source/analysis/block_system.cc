#include <mixshell/analysis/block_system.h>

#include <analysis/problem_implementation.h>

#include <Epetra_RowMatrixTransposer.h>

namespace mixshell
{
  namespace
  {
    StaticSolver::LoadCase load_case(MeshAnalysis &analysis, const Model &model)
    {
      return analysis.statics().load_case(analysis.structure.space->shell->place(model.loads));
    }

    void copy(const Epetra_CrsMatrix &source,
              const double factor,
              dealii::TrilinosWrappers::SparseMatrix &target)
    {
      target.reinit(source, source.NumMyNonzeros() > 0);
      target *= factor;
    }

    std::unique_ptr<Epetra_CrsMatrix> transposed(const Epetra_CrsMatrix &matrix)
    {
      Epetra_CrsMatrix *result = nullptr;
      Epetra_Map rows = matrix.DomainMap();
      Epetra_RowMatrixTransposer(const_cast<Epetra_CrsMatrix *>(&matrix))
        .CreateTranspose(true, result, &rows);
      result->OptimizeStorage();
      return std::unique_ptr<Epetra_CrsMatrix>(result);
    }
  } // namespace

  BlockSystem::BlockSystem(Problem &source) : problem(source)
  {
    MeshAnalysis &analysis = problem.implementation->analysis();
    const MixedSpace &space = *analysis.structure.space;
    const std::vector<double> values =
      load_case(analysis, problem.implementation->model).right_hand_side;
    const SaddlePointSystem &system = analysis.structure.system(space.shell->is_hybrid());
    const std::array<const Numbering *, 3> blocks = {&space.moment, &space.membrane, &space.primal};

    matrix.reinit(3, 3);
    right_hand_side.reinit(3);
    for (unsigned int i = 0; i < 3; ++i)
    {
      for (unsigned int j = 0; j < 3; ++j)
      {
        Epetra_CrsMatrix empty(Copy, blocks[i]->owned_map(), 0);
        empty.FillComplete(blocks[j]->owned_map(), blocks[i]->owned_map());
        copy(empty, 1, matrix.block(i, j));
      }
      right_hand_side.block(i).reinit(matrix.block(i, i).locally_owned_range_indices(),
                                      system.communicator);
      std::ranges::copy(space.part(*blocks[i], values), right_hand_side.block(i).begin());
    }
    for (unsigned int k = 0; k < system.stresses.size(); ++k)
    {
      copy(*system.stresses[k].compliance, 1, matrix.block(k, k));
      copy(*system.stresses[k].coupling, -1, matrix.block(k, 2));
      copy(*transposed(*system.stresses[k].coupling), -1, matrix.block(2, k));
    }
    copy(*system.stiffness, -1, matrix.block(2, 2));
    matrix.collect_sizes();
    right_hand_side.collect_sizes();
    if (system.schur_approximation)
      copy(*system.schur_approximation, 1, schur_approximation);
  }

  Solution BlockSystem::solution(const dealii::TrilinosWrappers::MPI::BlockVector &unknowns) const
  {
    Problem::Implementation &self = *problem.implementation;
    std::vector<double> values;
    collectively(
      self.context.communicator,
      [&]
      {
        for (unsigned int i = 0; i < 3; ++i)
        {
          if (unknowns.n_blocks() != 3 || unknowns.block(i).locally_owned_size() !=
                                            right_hand_side.block(i).locally_owned_size())
            throw ComputationError("The unknowns must have the layout of the right-hand side.");
          values.insert(values.end(), unknowns.block(i).begin(), unknowns.block(i).end());
        }
      });
    MeshAnalysis &analysis = self.analysis();
    StaticSolver::LoadCase loading = load_case(analysis, self.model);
    const double residual = analysis.structure.checked_residual(values, loading.right_hand_side);
    SolutionData data =
      analysis.statics().complete(self.model, std::move(loading), {values, {0, residual}});
    const Settings statics;
    data.analysis = analysis_type_for(statics);
    data.summary.solver.method = "external";
    return self.publish(std::move(data), {});
  }
} // namespace mixshell
