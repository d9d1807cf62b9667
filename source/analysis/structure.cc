#include <analysis/solver_choice.h>
#include <analysis/structure.h>
#include <formulation/assembly.h>
#include <space/prolongation.h>

#include <fmt/core.h>

namespace mixshell
{
  Structure::Structure(const std::shared_ptr<const Shell> &shell,
                       const KnotLayout &layout,
                       Context &context,
                       const Mesh *const parent)
    : context(context)
    , methods(choose_solvers(*shell, layout, context))
    , space(timed(context.seconds.setup,
                  [&]
                  {
                    return std::make_shared<const MixedSpace>(
                      shell, parent != nullptr
                               ? Mesh(*parent, layout)
                               : Mesh(shell->topology, layout, shell->discretization.degree,
                                      context.communicator));
                  }))
  {
  }

  const SaddlePointSystem &Structure::system(const bool with_schur_approximation)
  {
    const CellIntegrals::Wanted wanted{!matrices.stiffness,
                                       with_schur_approximation && !matrices.schur_approximation};
    if (!wanted.system && !wanted.schur_approximation)
      return matrices;

    const SystemMatrices assembled =
      timed(context.seconds.assembly, [&] { return SystemMatrices(*space, wanted); });
    matrices.schur_approximation = assembled.schur_approximation;
    if (wanted.system)
    {
      matrices.communicator = context.communicator;
      matrices.stresses = {{assembled.moment_compliance, assembled.moment_coupling}};
      if (assembled.membrane_compliance)
        matrices.stresses.push_back({assembled.membrane_compliance, assembled.membrane_coupling});
      matrices.stiffness = assembled.stiffness;
      matrices.nodes = space->nodes();
      matrices.coarse_levels = [this] { return assemble_coarse_levels(); };
    }
    return matrices;
  }

  std::vector<CoarseLevel> Structure::assemble_coarse_levels() const
  {
    std::vector<CoarseLevel> levels;
    std::shared_ptr<const MixedSpace> fine = space;
    for (const KnotLayout &layout : multigrid_layouts(*space->shell, space->mesh.layout))
    {
      const auto coarse =
        std::make_shared<const MixedSpace>(space->shell, Mesh(fine->mesh, layout), &space->mesh);
      const SystemMatrices assembled(*coarse, {false, true});
      levels.push_back(
        {assembled.moment_compliance, prolongation(fine->moment, coarse->moment, false),
         assembled.schur_approximation, prolongation(fine->primal, coarse->primal, true)});
      fine = coarse;
    }
    return levels;
  }

  IterationControl Structure::control() const
  {
    const SolverSettings &settings = context.settings.solver;
    // Beyond this many iterations the next solver is quicker.
    const unsigned int limit = methods.size() > 1 ? std::min(settings.maximum_iterations, 300U)
                                                  : settings.maximum_iterations;
    return {settings.tolerance, limit, [this](const std::string &line) { context.progress(line); }};
  }

  void Structure::start_solver()
  {
    std::unique_ptr<LinearSolver> next =
      at_place("Solver/Method", [&] { return Registry<LinearSolver>::create(method()); });
    if (context.settings.solver.configure)
      context.settings.solver.configure(*next);
    if (next->needs_schur_approximation() && !space->shell->is_hybrid())
      throw InputError("Solver/Method", "The " + method() + " solver needs hybrid coupling.",
                       "Use auto or direct, or set Coupling = hybrid.");
    system(next->needs_schur_approximation());
    if (!context.settings.discretization.tolerance)
      context.progress("Solving with the " + method() + " solver");
    timed(context.seconds.solve, [&] { next->initialize(matrices); });
    solver = std::move(next);
  }

  std::vector<double> Structure::solve(const std::vector<double> &right_hand_side)
  {
    while (true)
      try
      {
        if (!solver)
          start_solver();
        std::vector<double> solution(right_hand_side.size());
        n_iterations = timed(context.seconds.solve,
                             [&] { return solver->solve(solution, right_hand_side, control()); });
        return solution;
      }
      catch (const ComputationError &error)
      {
        if (methods.size() == 1)
          throw;
        context.warn(fmt::format("The {} solver failed, so the {} solver takes over. {}",
                                 methods[0], methods[1], error.what()));
        methods.erase(methods.begin());
        solver.reset();
      }
  }
} // namespace mixshell
