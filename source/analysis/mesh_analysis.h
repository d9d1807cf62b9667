#pragma once

#include <analysis/statics.h>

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

    Statics &statics() { return kept_statics ? *kept_statics : kept_statics.emplace(structure); }

    SolutionData solve(const Model &model, const std::vector<PlacedLoad> &loads);

    Structure structure;

  private:
    std::optional<Statics> kept_statics;
  };
} // namespace mixshell
