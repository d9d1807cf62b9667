#pragma once

#include <analysis/context.h>
#include <formulation/shell.h>
#include <space/knot_layout.h>

#include <string>
#include <vector>

namespace mixshell
{
  /**
   * The solvers to try on a mesh, in turn: the one that the user asks for, or the fastest followed
   * by safer ones. Throws InputError if the memory suffices for none. Collective.
   */
  std::vector<std::string>
  choose_solvers(const Shell &shell, const KnotLayout &layout, const Context &context);

  /// Whether choose_solvers() would find one.
  bool fits_in_memory(const Shell &shell, const KnotLayout &layout, const Context &context);

  /// The layouts below @p layout in a multigrid method, from fine to coarse.
  std::vector<KnotLayout> multigrid_layouts(const Shell &shell, KnotLayout layout);
} // namespace mixshell
