#pragma once

#include <mixshell/analysis/solution.h>

#include <output/files.h>

#include <string>
#include <vector>

namespace mixshell
{
  /**
   * Writes solution.vtu, with a piece for each rank that has elements, and under MPI solution.pvtu.
   * Returns their names. Zero subdivisions chooses by the mesh's size. Every rank must call
   * this.
   */
  std::vector<std::string>
  write_vtu(const Solution &solution, unsigned int subdivisions, const StagedFiles &files);
} // namespace mixshell
