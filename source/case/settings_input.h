#pragma once

#include <mixshell/analysis/problem.h>

#include <parameters/parameters.h>
#include <parameters/syntax.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace mixshell
{
  /// The kind of analysis, and the subsections Discretization and Solver.
  class SettingsInput
  {
  public:
    void declare_analysis(Parameters &parameters);
    void declare_discretization(Parameters &parameters);
    void declare_solver(Parameters &parameters);

    /// @p solver_values is the subsection Solver, whose values go to each new solver.
    Settings settings(const Subsection &solver_values,
                      unsigned int degree,
                      std::vector<std::string> &warnings) const;

    unsigned int degree(bool has_large_patches) const;

  private:
    Settings values;
    std::string analysis = "static";
    std::map<std::string, std::shared_ptr<AnalysisType>> analyses;
    std::optional<unsigned int> given_degree;
    std::optional<syntax::Counts> control_points;
    std::map<std::string, std::shared_ptr<LinearSolver>> solvers;
  };
} // namespace mixshell
