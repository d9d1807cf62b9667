#include <base/dense.h>
#include <base/errors.h>
#include <space/cell_loop.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/work_stream.h>

#include <atomic>
#include <exception>

namespace mixshell
{
  namespace
  {
    /// WorkStream ends the program at an exception, so it is carried past it.
    struct Slot
    {
      CellTask task;
      std::exception_ptr error;
    };

    void run_in_threads(const std::vector<Cell> &cells, const std::function<CellTask()> &make_task)
    {
      std::exception_ptr first_error;
      std::atomic<bool> has_failed = false;
      const auto compute =
        [&](const std::vector<Cell>::const_iterator &cell, int /*scratch*/, Slot &slot)
      {
        try
        {
          if (!slot.task.compute)
            slot.task = make_task();
          if (!has_failed)
            slot.task.compute(*cell);
        }
        catch (...)
        {
          slot.error = std::current_exception();
        }
      };
      const auto commit = [&](const Slot &slot)
      {
        if (slot.error && !has_failed.exchange(true))
          first_error = slot.error;
        if (!has_failed)
          slot.task.commit();
      };
      dealii::WorkStream::run(cells.begin(), cells.end(), compute, commit, 0, Slot(),
                              2 * dealii::MultithreadInfo::n_threads(), 4);
      if (first_error)
        std::rethrow_exception(first_error);
    }
  } // namespace

  void run_on_cells(const Mesh &mesh,
                    const std::vector<Cell> &cells,
                    const std::function<CellTask()> &make_task)
  {
    constexpr std::size_t worth_threads = 200;
    const BlasThreads serial(1);
    collectively(mesh.communicator,
                 [&]
                 {
                   if (dealii::MultithreadInfo::n_threads() > 1 && cells.size() >= worth_threads)
                     return run_in_threads(cells, make_task);
                   const CellTask task = make_task();
                   for (const Cell &cell : cells)
                   {
                     task.compute(cell);
                     task.commit();
                   }
                 });
  }
} // namespace mixshell
