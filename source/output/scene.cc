#include <output/scene.h>

#include <analysis/sampling.h>
#include <analysis/solution_data.h>
#include <formulation/theory/stress_profile.h>
#include <output/markers.h>
#include <output/scene_grid.h>

#include <deal.II/base/utilities.h>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace mixshell
{
  namespace
  {
    using Json = nlohmann::ordered_json;
    using Samples = std::vector<PointValues>;

    /// Modes are left out of the picture once they would add more than some 3 MB to the page.
    constexpr std::size_t most_mode_vectors = 400000;

    /// As little-endian integers of 16 bits, in base 64.
    std::string encoded(const std::vector<unsigned int> &numbers)
    {
      std::vector<unsigned char> bytes;
      bytes.reserve(2 * numbers.size());
      for (const unsigned int number : numbers)
      {
        bytes.push_back(number % 256);
        bytes.push_back(number / 256);
      }
      return dealii::Utilities::encode_base64(bytes);
    }

    /// A number at each point, in 16 bits between the extremes. The last level is "not finite".
    Json scalar(const Samples &samples, const std::function<double(const PointValues &)> &value_at)
    {
      constexpr unsigned int not_finite = 65535;
      std::vector<double> values(samples.size());
      std::ranges::transform(samples, values.begin(), value_at);
      double low = std::numeric_limits<double>::max();
      double high = -low;
      for (const double value : values)
        if (std::isfinite(value))
        {
          low = std::min(low, value);
          high = std::max(high, value);
        }
      const double scale = high > low ? (not_finite - 1) / (high - low) : 0;
      std::vector<unsigned int> levels;
      levels.reserve(values.size());
      for (const double value : values)
        levels.push_back(std::isfinite(value) ? std::lround((value - low) * scale) : not_finite);
      return {{"low", low}, {"high", high}, {"levels", encoded(levels)}};
    }

    Json vector(const Samples &samples,
                const std::function<dealii::Tensor<1, 3>(const PointValues &)> &value_at)
    {
      Json components = Json::array();
      for (unsigned int i = 0; i < 3; ++i)
        components.push_back(scalar(samples, [&](const PointValues &p) { return value_at(p)[i]; }));
      return components;
    }

    Json fields(const SolutionData &data, const Samples &samples)
    {
      const Summary &summary = data.summary;
      Json json = Json::object();
      const auto add =
        [&](const std::string &name, const std::function<double(const PointValues &)> &value_at)
      { json[name] = scalar(samples, value_at); };
      if (summary.statics)
      {
        if (summary.statics->worst_ply)
          add("1 / reserve factor", [](const PointValues &p) { return utilisation(p.plies); });
        if (data.space().shell->sections.has_laws())
        {
          add("von Mises, all plies",
              [](const PointValues &p) { return largest_von_mises(p.plies); });
          add("Worst ply", [](const PointValues &p) { return worst_ply(p.plies); });
        }
        add("von Mises, top", [](const PointValues &p) { return p.von_mises.top; });
        add("von Mises, middle", [](const PointValues &p) { return p.von_mises.middle; });
        add("von Mises, bottom", [](const PointValues &p) { return p.von_mises.bottom; });
        using Indices = std::array<unsigned int, 2>;
        for (const auto &tensor : {std::pair("Membrane force", &PointValues::local_membrane_force),
                                   {"Moment", &PointValues::local_moment}})
          for (const Indices ij : {Indices{0, 0}, {1, 1}, {0, 1}})
            add(fmt::format("{} {}{}", tensor.first, ij[0] + 1, ij[1] + 1),
                [&](const PointValues &p) { return (p.*tensor.second)[ij[0]][ij[1]]; });
      }
      if (summary.estimated_error && summary.statics)
        add("Estimated error", [](const PointValues &p) { return p.error; });
      if (!summary.sensitivities.empty() && summary.statics)
        add("Energy by thickness, per area",
            [](const PointValues &p) { return p.energy_derivative; });
      add("Thickness", [](const PointValues &p) { return p.thickness; });
      return json;
    }

    Json shapes(const SolutionData &data, const Samples &samples)
    {
      Json json = Json::array();
      if (data.summary.statics)
        json.push_back(
          {{"name", data.summary.path       ? "Last step"
                    : data.summary.dynamics ? "At the largest stress"
                                            : "Static"},
           {"mode", false},
           {"vector", vector(samples, [](const PointValues &p) { return p.displacement; })}});
      for (std::size_t m = 0;
           m < std::min(data.mode_titles.size(), most_mode_vectors / samples.size()); ++m)
        json.push_back(
          {{"name", data.mode_titles[m]},
           {"mode", true},
           {"vector", vector(samples, [&](const PointValues &p) { return p.mode_shapes[m]; })}});
      return json;
    }

    /// The displacements along a path, at as many of its steps as the page has room for.
    Json frames(const SolutionData &data, const std::vector<PatchPoint> &points)
    {
      const std::size_t n_frames =
        std::min({data.path.size(), most_mode_vectors / points.size(), std::size_t{40}});
      Json json = Json::array();
      for (std::size_t k = 1; k <= n_frames; ++k)
      {
        const SolutionData &step = *data.path[k * data.path.size() / n_frames - 1];
        json.push_back({{"load_factor", step.summary.path.value().load_factor},
                        {"stable", step.summary.path.value().stable},
                        {"vector", vector(sample(step, points),
                                          [](const PointValues &p) { return p.displacement; })}});
      }
      return json;
    }

    Json json_of_marker(const Marker &marker, const Samples &samples, const std::size_t first)
    {
      Json json = {{"kind", marker.kind},
                   {"name", marker.name},
                   {"description", marker.description},
                   {"first", first},
                   {"count", marker.points.size()}};
      if (marker.vector)
        for (std::size_t i = first; i < first + marker.points.size(); ++i)
        {
          const auto value =
            marker.vector({samples[i].point, samples[i].normal, samples[i].thickness});
          // A load may be singular at a point that no integral uses.
          json["vectors"].push_back(std::isfinite(value.norm())
                                      ? std::array{value[0], value[1], value[2]}
                                      : std::array<double, 3>());
          json["pulls"].push_back(value * samples[i].normal > 0);
        }
      return json;
    }
  } // namespace

  std::string scene_json(const Solution &solution, const std::vector<Probe> &probes)
  {
    SceneGrid grid(solution);
    Model model = solution.model();
    if (!solution.summary().statics)
      model.loads.clear();
    const std::vector<Marker> markers = markers_of(topology_of(solution), model, probes);
    const std::size_t n_grid_points = grid.points.size();
    for (const Marker &marker : markers)
      grid.points.insert(grid.points.end(), marker.points.begin(), marker.points.end());
    const Samples samples = sample(solution, grid.points);

    Json json;
    json["position"] = vector(samples, [](const PointValues &p) { return p.point; });
    json["triangles"] = encoded(grid.triangles);
    json["lines"] = encoded(grid.lines);
    json["mesh"] = encoded(grid.mesh_lines);
    json["shapes"] = shapes(solution.data(), samples);
    json["frames"] = frames(solution.data(), grid.points);
    json["fields"] = fields(solution.data(), samples);
    json["markers"] = Json::array();
    std::size_t first = n_grid_points;
    for (const Marker &marker : markers)
    {
      json["markers"].push_back(json_of_marker(marker, samples, first));
      first += marker.points.size();
    }
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
  }
} // namespace mixshell
