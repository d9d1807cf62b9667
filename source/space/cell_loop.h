#pragma once

#include <space/mesh.h>

#include <functional>
#include <memory>
#include <vector>

namespace mixshell
{
  /// Work on one cell: compute() may run on any thread, commit() runs alone and in the cells'
  /// order.
  struct CellTask
  {
    std::function<void(const Cell &)> compute;
    std::function<void()> commit;
  };

  /// Runs tasks on this rank's threads. An exception on one rank is thrown on all.
  void run_on_cells(const Mesh &mesh,
                    const std::vector<Cell> &cells,
                    const std::function<CellTask()> &make_task);

  /// The same for a @p Worker with a member compute(cell), which is then handed to @p commit.
  template <typename Worker, typename Commit>
  void run_on_cells(const Mesh &mesh,
                    const std::vector<Cell> &cells,
                    const Worker &sample,
                    const Commit &commit)
  {
    run_on_cells(mesh, cells,
                 [&]
                 {
                   const auto worker = std::make_shared<Worker>(sample);
                   return CellTask{[worker](const Cell &cell) { worker->compute(cell); },
                                   [worker, &commit] { commit(*worker); }};
                 });
  }
} // namespace mixshell
