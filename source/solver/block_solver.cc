#include <base/distributed.h>
#include <solver/factorization.h>
#include <solver/krylov.h>

#include <Epetra_CrsMatrix.h>

#include <optional>

namespace mixshell
{
  namespace
  {
    /// Eliminates the stresses exactly, and iterates on the Schur complement.
    class BlockSolver final : public LinearSolver
    {
    public:
      bool needs_schur_approximation() const override { return true; }

      void initialize(const SaddlePointSystem &system) override
      {
        blocks.emplace(system);
        preconditioner = factorize(*system.schur_approximation, blocks->primal(system.nodes));
        for (std::size_t k = 0; k < system.stresses.size(); ++k)
          compliances.push_back(
            factorize(*system.stresses[k].compliance, blocks->part(k, system.nodes)));
      }

      unsigned int solve(std::vector<double> &solution,
                         const std::vector<double> &right_hand_side,
                         const IterationControl &control) override
      {
        const SaddlePointSystem &system = blocks->system;
        std::vector<double> forces(blocks->primal(right_hand_side).size());
        add_multiple(forces, -1, blocks->primal(right_hand_side));
        for (std::size_t k = 0; k < compliances.size(); ++k)
          add_multiple(forces, -1,
                       transposed_product(*system.stresses[k].coupling,
                                          compliances[k].solve(blocks->part(k, right_hand_side))));

        const KrylovSolution primal = solve_by_minres(
          {system.communicator, [&](const ConstValues u) { return schur_complement(u); },
           [&](const ConstValues f) { return preconditioner->solve(f); }, forces},
          control);

        solution.resize(blocks->size());
        std::ranges::copy(primal.values, blocks->primal(solution).begin());
        for (std::size_t k = 0; k < compliances.size(); ++k)
        {
          std::vector<double> strains = product(*system.stresses[k].coupling, primal.values);
          add_multiple(strains, 1, blocks->part(k, right_hand_side));
          std::ranges::copy(compliances[k].solve(strains), blocks->part(k, solution).begin());
        }
        return primal.n_iterations;
      }

    private:
      /// Fields that a flat or orthogonal surface decouples must not be tied together by nodes.
      Factorization factorize(const Epetra_CrsMatrix &matrix,
                              const std::span<const unsigned int> nodes) const
      {
        const auto row_length = [](const Epetra_CrsMatrix &of)
        { return static_cast<double>(of.NumGlobalNonzeros64()) / std::max(of.NumGlobalRows(), 1); };
        const bool is_coupled =
          row_length(matrix) > 0.6 * row_length(*blocks->system.stresses[0].compliance);
        return {matrix, nodes.first(is_coupled ? nodes.size() : 0)};
      }

      std::vector<double> schur_complement(const ConstValues primal) const
      {
        std::vector<double> forces = product(*blocks->system.stiffness, primal);
        for (std::size_t k = 0; k < compliances.size(); ++k)
        {
          const Epetra_CrsMatrix &coupling = *blocks->system.stresses[k].coupling;
          add_multiple(
            forces, 1,
            transposed_product(coupling, compliances[k].solve(product(coupling, primal))));
        }
        return forces;
      }

      std::optional<Blocks> blocks;
      std::vector<Factorization> compliances;
      std::optional<Factorization> preconditioner;
    };

    const Registration<BlockSolver> block_registration(
      "block",
      "A Krylov method on the Schur complement, preconditioned by a factorisation "
      "in the displacement alone. For hybrid coupling.");
  } // namespace
} // namespace mixshell
