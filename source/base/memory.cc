#include <base/distributed.h>
#include <base/memory.h>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>

namespace mixshell
{
  double usable_memory(MPI_Comm communicator)
  {
    double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    for (const char *container_limit :
         {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
      if (double limit = 0; std::ifstream(container_limit) >> limit)
        bytes = std::min(bytes, limit);

    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    bytes /= n_ranks_in(machine);
    MPI_Comm_free(&machine);

    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    return sum_over_ranks(bytes, communicator);
  }

  void prefer_huge_pages(void *array, std::size_t bytes)
  {
    constexpr std::size_t page = std::size_t{1} << 21;
    if (std::align(page, page, array, bytes) != nullptr)
      madvise(array, bytes / page * page, MADV_HUGEPAGE);
  }
} // namespace mixshell
