#include <base/distributed.h>
#include <solver/krylov.h>
#include <solver/v_cycle.h>

#include <cmath>

namespace mixshell
{
  namespace
  {
    /// GMRES on the whole system, with V-cycles in a block-triangular preconditioner.
    class MultigridSolver final : public LinearSolver
    {
    public:
      bool needs_schur_approximation() const override { return true; }

      void initialize(const SaddlePointSystem &system) override
      {
        blocks.emplace(system);
        magnitudes = blocks->magnitudes();
        const std::vector<CoarseLevel> levels = system.coarse_levels();
        const auto chain = [&](std::vector<Matrix> matrices, Matrix CoarseLevel::*member)
        {
          for (const CoarseLevel &level : levels)
            matrices.push_back(level.*member);
          return matrices;
        };
        primal_cycle.emplace(chain({system.schur_approximation}, &CoarseLevel::schur_approximation),
                             chain({}, &CoarseLevel::primal_prolongation), 0.01);
        if (!system.has_moment_components)
          moment_cycle.emplace(
            chain({system.stresses[0].compliance}, &CoarseLevel::moment_compliance),
            chain({}, &CoarseLevel::moment_prolongation), 0.03);
        // Mass matrices need no coarse levels.
        for (std::size_t k = moment_cycle ? 1 : 0; k < system.stresses.size(); ++k)
          mass_smoothers.try_emplace(k, system.stresses[k].compliance, 0);
      }

      unsigned int solve(std::vector<double> &solution,
                         const std::vector<double> &right_hand_side,
                         const IterationControl &control) override
      {
        const std::vector<double> weights = weights_for(precondition(right_hand_side));
        const auto scaled = [&](std::vector<double> vector, const auto &operation)
        {
          std::ranges::transform(vector, weights, vector.begin(), operation);
          return vector;
        };
        const KrylovSolution weighted = solve_by_gmres(
          {blocks->system.communicator,
           [&](const ConstValues x) {
             return blocks->multiply(scaled({x.begin(), x.end()}, std::divides()));
           },
           [&](const ConstValues r) { return scaled(precondition(r), std::multiplies()); },
           right_hand_side},
          control);
        solution = scaled(weighted.values, std::divides());
        return weighted.n_iterations;
      }

    private:
      /// The inverse of [A −B; 0 −Ŝ].
      std::vector<double> precondition(const ConstValues residual) const
      {
        std::vector<double> result(residual.size());
        add_multiple(blocks->primal(result), -1, primal_cycle->apply(blocks->primal(residual)));
        for (std::size_t k = 0; k < blocks->system.stresses.size(); ++k)
        {
          std::vector<double> strains =
            product(*blocks->system.stresses[k].coupling, blocks->primal(result));
          add_multiple(strains, 1, blocks->part(k, residual));
          std::ranges::copy(k == 0 && moment_cycle ? moment_cycle->apply(strains)
                                                   : mass_smoothers.at(k).apply(strains),
                            blocks->part(k, result).begin());
        }
        return result;
      }

      /**
       * GMRES adds up unknowns of different units. With these weights no block of the first guess
       * is longer than the root of its energy, so that the tolerance holds for each.
       */
      std::vector<double> weights_for(const std::vector<double> &guess) const
      {
        const SaddlePointSystem &system = blocks->system;
        const auto energy_in = [&](const std::size_t block, const Matrix &matrix)
        {
          return dot(blocks->part(block, guess), product(*matrix, blocks->part(block, guess)),
                     system.communicator);
        };
        double energy = energy_in(system.stresses.size(), system.schur_approximation);
        for (std::size_t k = 0; k < system.stresses.size(); ++k)
          energy += energy_in(k, system.stresses[k].compliance);

        std::vector<double> weights = magnitudes;
        std::vector<double> weighted(guess.size());
        std::ranges::transform(guess, weights, weighted.begin(), std::multiplies());
        for (std::size_t k = 0; k <= system.stresses.size(); ++k)
          if (const double square =
                dot(blocks->part(k, weighted), blocks->part(k, weighted), system.communicator);
              square > energy)
            for (double &weight : blocks->part(k, weights))
              weight *= std::sqrt(energy / square);
        return weights;
      }

      std::optional<Blocks> blocks;
      std::vector<double> magnitudes;
      std::optional<VCycle> primal_cycle, moment_cycle;
      std::map<std::size_t, Smoother> mass_smoothers;
    };

    const Registration<MultigridSolver> multigrid_registration(
      "multigrid",
      "GMRES with V-cycles over the nested spline spaces. Time and memory are "
      "linear in the unknowns. For hybrid coupling.");
  } // namespace
} // namespace mixshell
