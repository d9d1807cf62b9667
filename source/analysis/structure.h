#pragma once

#include <mixshell/solver/linear_solver.h>

#include <analysis/context.h>
#include <formulation/mixed_space.h>

#include <memory>
#include <string>
#include <vector>

namespace mixshell
{
  /// A shell on one mesh, with its matrices and their solver. Springs hold its free rigid motions.
  class Structure
  {
  public:
    /// The ranks share the cells like those of @p parent, if one is given. All calls are
    /// collective.
    Structure(const std::shared_ptr<const Shell> &shell,
              const KnotLayout &layout,
              Context &context,
              const Mesh *parent = nullptr);
    Structure(const Structure &) = delete;
    Structure &operator=(const Structure &) = delete;
    ~Structure() = default;

    /// Assembles at the first call.
    const SaddlePointSystem &system(bool with_schur_approximation = false);

    /// Turns to the next solver if one fails, and throws ComputationError if the last one does.
    std::vector<double> solve(const std::vector<double> &right_hand_side);

    const std::string &method() const { return methods.front(); }

    IterationControl control() const;

    Context &context;

  private:
    std::vector<std::string> methods;

  public:
    const std::shared_ptr<const MixedSpace> space;
    /// Of the last solution.
    unsigned int n_iterations = 0;

  private:
    void start_solver();
    std::vector<CoarseLevel> assemble_coarse_levels() const;

    SaddlePointSystem matrices;
    std::unique_ptr<LinearSolver> solver;
  };
} // namespace mixshell
