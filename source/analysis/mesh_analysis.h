#pragma once

#include <analysis/part_results.h>
#include <analysis/static_solver.h>

#include <optional>

namespace mixshell
{
  /// Runs the analysis that the settings ask for on one mesh, and keeps what other loads can use.
  class MeshAnalysis
  {
  public:
    MeshAnalysis(const std::shared_ptr<const Shell> &shell,
                 const KnotLayout &layout,
                 Context &context,
                 const Mesh *parent = nullptr)
      : structure(shell, layout, context, parent)
    {
    }

    StaticSolver &statics()
    {
      return kept_statics ? *kept_statics : kept_statics.emplace(structure);
    }

    SolutionData solve(const Model &model, const std::vector<PlacedLoad> &loads)
    {
      SolutionData data = structure.context.analysis->solve(*this, model, loads);
      data.analysis = structure.context.analysis;
      data.summary.links = link_results(data);
      data.summary.solver.estimated_memory = structure.expected_memory();
      return data;
    }

    Structure structure;
    /// Those of a coarser mesh, if they are known.
    std::vector<double> expected_eigenvalues;

  private:
    std::optional<StaticSolver> kept_statics;
  };
} // namespace mixshell
