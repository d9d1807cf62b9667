#include <base/distributed.h>
#include <solver/direct_solver.h>
#include <solver/rounding.h>

#include <Epetra_CrsMatrix.h>

#include <algorithm>
#include <cmath>

namespace mixshell
{
  namespace
  {
    const Registration<DirectSolver> direct_registration(
      "direct",
      "Eliminates small patches and factorises the rest, or else factorises the whole "
      "system. It works for every shell.");
  }

  void DirectSolver::initialize(const SaddlePointSystem &system)
  {
    blocks.emplace(system);
    magnitudes = blocks->magnitudes();
    const unsigned int primal = system.stresses.size();
    std::vector<Factorization::Term> terms = {{system.stiffness.get(), primal, primal, -1}};
    for (unsigned int k = 0; k < primal; ++k)
    {
      terms.push_back({system.stresses[k].compliance.get(), k, k, 1});
      terms.push_back({system.stresses[k].coupling.get(), k, primal, -1});
    }
    if (pencil)
      terms.push_back({pencil.get(), primal, primal, shift});
    factors.emplace(terms, magnitudes, system.nodes, false);
  }

  double DirectSolver::norm(const ConstValues vector) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < vector.size(); ++i)
      sum += std::pow(magnitudes[i] * vector[i], 2);
    return std::sqrt(sum_over_ranks(sum, blocks->system.communicator));
  }

  unsigned int DirectSolver::solve(std::vector<double> &solution,
                                   const std::vector<double> &right_hand_side,
                                   const IterationControl &control)
  {
    solution = factors->solve(right_hand_side);
    const double size = norm(solution);
    // An eigenvalue solver asks for many solutions, and the first few show how good they are.
    if (size == 0 || n_accurate >= 3)
      return 0;

    double change = 1;
    std::vector<double> correction;
    for (unsigned int step = 0; step < 20; ++step)
    {
      std::vector<double> residual = right_hand_side;
      add_multiple(residual, -1, blocks->multiply(solution));
      if (pencil)
        add_multiple(blocks->primal(residual), -shift, product(*pencil, blocks->primal(solution)));
      correction = factors->solve(residual);
      add_multiple(solution, 1, correction);

      const double last_change = std::exchange(change, norm(correction) / size);
      n_accurate = step == 0 && change < 0.1 * control.tolerance ? n_accurate + 1 : 0;
      if (change < control.tolerance || !(change < last_change / 2))
        break;
    }
    if (!is_spoilt_by_rounding(change, control.tolerance))
      return 0;
    std::ranges::transform(correction, magnitudes, correction.begin(), std::multiplies());
    const ConstValues primal = blocks->primal(correction);
    throw RoundingError(change, {primal.begin(), primal.end()});
  }

  std::size_t DirectSolver::n_negative_eigenvalues() const
  {
    return blocks->system.stiffness->NumGlobalRows() - factors->n_negative_eigenvalues();
  }
} // namespace mixshell
