#pragma once

#include <mixshell/analysis/solution.h>
#include <mixshell/output/output.h>

#include <nlohmann/json_fwd.hpp>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace mixshell
{
  struct ProbeResult
  {
    std::string name;
    PointValues values;
    /// The values before the last refinement, if there was one.
    std::optional<PointValues> previous;
  };

  /// The numbers of one run.
  struct Results
  {
    Summary summary;
    std::vector<ProbeResult> probes;
    double total_seconds = 0;
  };

  inline double seconds_since(const std::chrono::steady_clock::time_point start)
  {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  /// Every rank must call this. Throws InputError at "Probes/name/Point" for a probe off the shell.
  Results collect_results(const Solution &solution, const OutputSettings &settings);

  /// The content of results.json. Throws ComputationError, naming it, if a number is not finite.
  nlohmann::ordered_json to_json(const Results &results);

  /// Indented, with rows of numbers on one line. Bytes that are not UTF-8 are replaced.
  std::string json_text(const nlohmann::ordered_json &json);

  /// The table that the program prints at the end of a run.
  std::string summary_text(const Results &results);
} // namespace mixshell
