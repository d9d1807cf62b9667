#pragma once

#include <mpi.h>

namespace mixshell
{
  /**
   * How many threads this rank can run without taking cores from the other ranks on its machine,
   * within the limits of its affinity, its container and OMP_NUM_THREADS. Every rank must call
   * this.
   */
  unsigned int share_of_cores(MPI_Comm communicator);

  /// Sets the threads of deal.II and of OpenBLAS, unless their own variables ask for fewer.
  void use_threads(unsigned int n_threads);
} // namespace mixshell
