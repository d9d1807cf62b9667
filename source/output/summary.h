#pragma once

#include <output/results.h>
#include <output/table.h>

#include <vector>

namespace mixshell
{
  /// The key numbers of a run, as people read them.
  std::vector<Table> summary_tables(const Results &results);
} // namespace mixshell
