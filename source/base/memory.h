#pragma once

#include <mpi.h>

namespace mixshell
{
  /// The bytes that all ranks together may use. Collective.
  double usable_memory(MPI_Comm communicator);
} // namespace mixshell
