#include <output/summary.h>

#include <base/errors.h>

#include <fmt/core.h>

#include <algorithm>

namespace mixshell
{
  namespace
  {
    std::string located(const Maximum &maximum)
    {
      return number_text(maximum.value) + " at " + to_text(maximum.point);
    }

    /// Components that are round-off beside the loads show as zero.
    std::string force_text(dealii::Tensor<1, 3> force, const StaticResults &statics)
    {
      double largest = statics.load.norm();
      // Loads that balance each other leave only the energy to tell their size.
      if (statics.largest_displacement.value > 0)
        largest = std::max(largest, 2 * statics.strain_energy / statics.largest_displacement.value);
      for (unsigned int i = 0; i < 3; ++i)
        if (std::abs(force[i]) < 1e-9 * largest)
          force[i] = 0;
      return to_text(force);
    }

    Table key_numbers(const Results &results)
    {
      const Summary &summary = results.summary;
      Table table = {"Summary", {}, {}};
      const auto add = [&](const std::string &name, const std::string &value) {
        table.rows.push_back({name, value});
      };
      add("Unknowns", fmt::format("{} on {} elements of degree {}", summary.unknowns,
                                  summary.elements, summary.degree));
      add("Area", number_text(summary.area));
      if (summary.mass)
        add("Mass", number_text(*summary.mass));
      if (const auto &statics = summary.statics)
      {
        add("Strain energy", number_text(statics->strain_energy));
        add("Load", force_text(statics->load, *statics));
        add("Reaction", force_text(statics->reaction, *statics));
        add("Largest displacement", located(statics->largest_displacement));
        add("Largest von Mises stress", located(statics->largest_von_mises));
      }
      if (summary.estimated_error)
        add("Estimated error",
            fmt::format("{:.2e} of the strain energy{}", *summary.estimated_error,
                        summary.tolerance_reached ? "" : ": the tolerance was NOT reached"));
      if (summary.buckling_factors && summary.buckling_factors->empty())
        add("Buckling", "none: the loads cause no buckling");
      for (const std::string &motion : summary.free_motions)
        add("Free rigid motion", motion);
      add("Solver",
          summary.solver.iterations == 0
            ? summary.solver.method
            : fmt::format("{}, {} iterations", summary.solver.method, summary.solver.iterations));
      add("Seconds", fmt::format("{:.2f} (set-up {:.2f}, assembly {:.2f}, solve {:.2f})",
                                 results.total_seconds, summary.seconds.setup,
                                 summary.seconds.assembly, summary.seconds.solve));
      return table;
    }

    Table reactions(const StaticResults &statics)
    {
      Table table = {"Supports", {"name", "reaction"}, {}};
      for (const auto &support : statics.support_reactions)
        table.rows.push_back({support.first, force_text(support.second, statics)});
      return table;
    }

    Table probes(const Results &results)
    {
      Table table = {"Probes", {"name", "displacement", "von Mises bottom", "middle", "top"}, {}};
      for (const ProbeResult &probe : results.probes)
      {
        const PointValues &values = probe.values;
        table.rows.push_back(
          {probe.name, to_text(values.displacement), number_text(values.von_mises.bottom),
           number_text(values.von_mises.middle), number_text(values.von_mises.top)});
        if (probe.previous)
        {
          table.header.resize(6, "last change of displacement");
          table.rows.back().push_back(
            fmt::format("{:.2e}", (values.displacement - probe.previous->displacement).norm()));
        }
      }
      return table;
    }

    Table
    numbered(const std::string &title, const std::string &name, const std::vector<double> &values)
    {
      Table table = {title, {"mode", name}, {}};
      for (const double value : values)
        table.rows.push_back({std::to_string(table.rows.size() + 1), number_text(value)});
      return table;
    }

    Table vibration_modes(const Summary &summary)
    {
      Table table = numbered("Vibration", "frequency", *summary.frequencies);
      if (!summary.mass || summary.effective_masses.size() != table.rows.size())
        return table;
      table.header.insert(table.header.end(), {"effective mass x", "y", "z"});
      for (std::size_t mode = 0; mode < table.rows.size(); ++mode)
        for (unsigned int i = 0; i < 3; ++i)
          table.rows[mode].push_back(
            fmt::format("{:.2f}%", 100 * summary.effective_masses[mode][i] / *summary.mass));
      return table;
    }

    Table refinement(const Summary &summary)
    {
      Table table = {"Refinement", {"unknowns", "strain energy", "estimated error"}, {}};
      for (const RefinementStep &step : summary.refinement_steps)
        table.rows.push_back({std::to_string(step.unknowns), number_text(step.strain_energy),
                              fmt::format("{:.2e}", step.estimated_error)});
      return table;
    }
  } // namespace

  std::vector<Table> summary_tables(const Results &results)
  {
    const Summary &summary = results.summary;
    std::vector<Table> tables = {key_numbers(results), refinement(summary)};
    if (summary.statics)
    {
      tables.push_back(reactions(*summary.statics));
      tables.push_back(probes(results));
    }
    if (summary.frequencies)
      tables.push_back(vibration_modes(summary));
    if (summary.buckling_factors)
      tables.push_back(numbered("Buckling", "load factor", *summary.buckling_factors));
    return tables;
  }

  std::string summary_text(const Results &results)
  {
    return tables_text(summary_tables(results));
  }
} // namespace mixshell
