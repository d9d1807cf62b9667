#pragma once

#include <analysis/mesh_analysis.h>

#include <memory>

namespace mixshell
{
  struct Problem::Implementation
  {
    Implementation(Model model, Settings settings, MPI_Comm communicator);

    /// On the mesh that the discretization describes. Made at the first call.
    MeshAnalysis &analysis();

    /// Adds the warnings and the times, and starts both anew for the next solution.
    Solution publish(SolutionData data);

    const Model model;
    Context context;
    std::shared_ptr<const Shell> shell;

  private:
    std::unique_ptr<MeshAnalysis> kept_analysis;
  };
} // namespace mixshell
