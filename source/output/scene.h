#pragma once

#include <mixshell/output/output.h>

#include <string>
#include <vector>

namespace mixshell
{
  /**
   * What a report draws, as JSON: the shell on a grid of bounded size with its fields, supports,
   * loads and probes. Every rank must call this.
   */
  std::string scene_json(const Solution &solution, const std::vector<Probe> &probes);
} // namespace mixshell
