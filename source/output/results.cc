#include <output/results.h>

#include <base/errors.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <set>

namespace mixshell
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    template <int dim>
    Json json_of(const dealii::Tensor<1, dim> &vector)
    {
      Json json = Json::array();
      for (unsigned int i = 0; i < dim; ++i)
        json.push_back(vector[i] == 0 ? 0. : vector[i]);
      return json;
    }

    template <int dim>
    Json json_of(const dealii::Tensor<2, dim> &tensor)
    {
      Json json = Json::array();
      for (unsigned int i = 0; i < dim; ++i)
        json.push_back(json_of(tensor[i]));
      return json;
    }

    Json json_of(const std::vector<dealii::Tensor<1, 3>> &vectors)
    {
      Json json = Json::array();
      for (const auto &vector : vectors)
        json.push_back(json_of(vector));
      return json;
    }

    Json json_of(const Maximum &maximum)
    {
      return {{"value", maximum.value}, {"point", json_of(maximum.point)}};
    }

    /// The static values at a point, less those of @p base.
    Json difference(const PointValues &values, const PointValues &base)
    {
      Json json;
      json["displacement"] = json_of(values.displacement - base.displacement);
      json["membrane_force"] = json_of(values.membrane_force - base.membrane_force);
      json["moment"] = json_of(values.moment - base.moment);
      json["von_mises"]["bottom"] = values.von_mises.bottom - base.von_mises.bottom;
      json["von_mises"]["middle"] = values.von_mises.middle - base.von_mises.middle;
      json["von_mises"]["top"] = values.von_mises.top - base.von_mises.top;
      return json;
    }

    Json json_of(const ProbeResult &probe, const bool has_statics)
    {
      const PointValues &values = probe.values;
      Json json;
      json["point"] = json_of(values.point);
      json["normal"] = json_of(values.normal);
      json["thickness"] = values.thickness;
      if (has_statics)
      {
        json.update(difference(values, {}));
        json["local_membrane_force"] = json_of(values.local_membrane_force);
        json["local_moment"] = json_of(values.local_moment);
        if (probe.previous)
          json["change"] = difference(values, *probe.previous);
      }
      if (!values.mode_shapes.empty())
        json["mode_shapes"] = json_of(values.mode_shapes);
      return json;
    }

    void add_statics(Json &json, const StaticResults &statics)
    {
      json["strain_energy"] = statics.strain_energy;
      json["load"] = json_of(statics.load);
      json["reaction"] = json_of(statics.reaction);
      Json reactions = Json::object();
      for (const auto &support : statics.support_reactions)
      {
        // A program need not name its supports.
        std::string name = support.first;
        while (name.empty() || reactions.contains(name))
          name += "#" + std::to_string(reactions.size() + 1);
        reactions[name] = json_of(support.second);
      }
      json["support_reactions"] = reactions;
      json["largest_displacement"] = json_of(statics.largest_displacement);
      json["largest_von_mises"] = json_of(statics.largest_von_mises);
    }

    void add_refinement(Json &json, const Summary &summary)
    {
      json["estimated_error"] = *summary.estimated_error;
      json["tolerance_reached"] = summary.tolerance_reached;
      json["refinement_steps"] = Json::array();
      for (const RefinementStep &step : summary.refinement_steps)
        json["refinement_steps"].push_back({{"unknowns", step.unknowns},
                                            {"strain_energy", step.strain_energy},
                                            {"estimated_error", step.estimated_error}});
    }

    void require_finite(const Json &json, const std::string &name)
    {
      if (json.is_number_float() && !std::isfinite(json.get<double>()))
        throw ComputationError("The result " + name.substr(1) +
                               " is not finite. Check the sizes and units of the input.");
      if (json.is_structured())
        for (const auto &item : json.items())
          require_finite(item.value(), name + "/" + item.key());
    }

    std::string one_line(const Json &json)
    {
      return json.dump(-1, ' ', false, Json::error_handler_t::replace);
    }

    bool holds_only_numbers(const Json &json)
    {
      return json.is_number() ||
             (json.is_array() && std::all_of(json.begin(), json.end(), holds_only_numbers));
    }

    void append(std::string &text, const Json &json, const std::string &indent)
    {
      if (!json.is_structured() || json.empty())
      {
        text += one_line(json);
        return;
      }
      const bool is_row = holds_only_numbers(json);
      const std::string inner = indent + "  ";
      text += json.is_array() ? '[' : '{';
      bool is_first = true;
      for (const auto &item : json.items())
      {
        if (!is_first)
          text += is_row ? ", " : ",";
        is_first = false;
        if (!is_row)
          text += '\n' + inner;
        if (json.is_object())
          text += one_line(item.key()) + ": ";
        append(text, item.value(), inner);
      }
      if (!is_row)
        text += '\n' + indent;
      text += json.is_array() ? ']' : '}';
    }
  } // namespace

  Results collect_results(const Solution &solution, const OutputSettings &settings)
  {
    Results results;
    results.summary = solution.summary();
    const std::optional<Solution> previous = solution.previous_step();
    std::set<std::string> names;
    for (const Probe &probe : settings.probes)
    {
      if (!names.insert(probe.name).second)
        throw InputError("Probes/" + probe.name, "Two probes have this name.", "Rename one.");
      const auto evaluate = [&](const Solution &step)
      {
        return at_place("Probes/" + probe.name + "/Point",
                        [&] { return step.evaluate(probe.point, probe.patches); });
      };
      results.probes.push_back({probe.name, evaluate(solution), std::nullopt});
      if (previous)
        results.probes.back().previous = evaluate(*previous);
    }

    const auto &seconds = results.summary.seconds;
    results.total_seconds = settings.start ? seconds_since(*settings.start)
                                           : seconds.setup + seconds.assembly + seconds.solve;
    return results;
  }

  Json to_json(const Results &results)
  {
    const Summary &summary = results.summary;
    Json json;
    json["format"] = 1;
    json["unknowns"] = summary.unknowns;
    json["elements"] = summary.elements;
    json["degree"] = summary.degree;
    json["area"] = summary.area;
    if (summary.mass)
      json["mass"] = *summary.mass;
    if (summary.statics)
      add_statics(json, *summary.statics);
    json["probes"] = Json::object();
    for (const ProbeResult &probe : results.probes)
      json["probes"][probe.name] = json_of(probe, summary.statics.has_value());
    if (summary.frequencies)
    {
      json["frequencies"] = *summary.frequencies;
      json["effective_masses"] = json_of(summary.effective_masses);
    }
    if (summary.buckling_factors)
      json["buckling_factors"] = *summary.buckling_factors;
    if (summary.estimated_error)
      add_refinement(json, summary);
    json["free_motions"] = summary.free_motions;
    json["warnings"] = summary.warnings;
    json["solver"]["method"] = summary.solver.method;
    json["solver"]["iterations"] = summary.solver.iterations;
    json["solver"]["residual"] = summary.solver.residual;
    json["seconds"]["setup"] = summary.seconds.setup;
    json["seconds"]["assembly"] = summary.seconds.assembly;
    json["seconds"]["solve"] = summary.seconds.solve;
    json["seconds"]["total"] = results.total_seconds;
    require_finite(json, "");
    return json;
  }

  std::string json_text(const Json &json)
  {
    std::string text;
    append(text, json, "");
    return text + '\n';
  }
} // namespace mixshell
