#include <analysis/eigen_analyses.h>
#include <analysis/mesh_analysis.h>

namespace mixshell
{
  SolutionData MeshAnalysis::solve(const Model &model, const std::vector<PlacedLoad> &loads)
  {
    const Analysis analysis = structure.context.settings.analysis;
    if (analysis == Analysis::modes)
      return analyse_vibration(structure, model);
    SolutionData data = statics().solve(model, loads);
    if (analysis == Analysis::buckling)
      analyse_buckling(structure, loads, data);
    return data;
  }
} // namespace mixshell
