#include <analysis/eigenvalues/eigen_analysis.h>
#include <analysis/mesh_analysis.h>
#include <analysis/result_json.h>
#include <analysis/statics/static_analysis.h>
#include <formulation/matrices/pencil_matrices.h>

#include <fmt/core.h>

namespace mixshell
{
  namespace
  {
    /// The static state, and the factors on it at which the stiffness vanishes.
    class BucklingAnalysis final : public EigenAnalysis
    {
    public:
      SolutionData solve(MeshAnalysis &mesh,
                         const Model &model,
                         const std::vector<PlacedLoad> &loads) const override
      {
        SolutionData data = statics.solve(mesh, model, loads);
        Structure &structure = mesh.structure;
        const StiffnessLoss loss = timed(structure.context.seconds.assembly,
                                         [&] { return StiffnessLoss(data.state, loads); });
        // A pressure can buckle a tube that is nowhere in compression.
        const bool has_pressure = std::ranges::any_of(
          loads, [](const PlacedLoad &placed) { return static_cast<bool>(placed.load.pressure); });
        const bool may_buckle =
          (has_pressure ? loss.membrane_strain : loss.compression) > 1e-7 * loss.face_strain;

        // Every load has eigenvalues at strains of the order of one, which mean nothing.
        constexpr double largest_strain = 0.5;
        const unsigned int n_modes = structure.context.settings.n_modes;
        const std::vector<Mode> modes = may_buckle
                                          ? listed_modes(structure,
                                                         {loss.pencil,
                                                          false,
                                                          n_modes,
                                                          largest_strain / loss.membrane_strain,
                                                          {},
                                                          mesh.expected_eigenvalues},
                                                         data)
                                          : std::vector<Mode>();
        std::vector<double> &factors = data.summary.buckling_factors.emplace();
        for (const Mode &mode : modes)
          factors.push_back(mode.value);
        store_shapes(modes, loss.pencil, "load factor", factors, data);
        return data;
      }

      /// A plate buckles in half waves as long as it is wide, and a cylinder in ones of 1.7 √(R t).
      double longest_element(const PatchScales &scales, const Settings &settings) const override
      {
        return std::min({std::sqrt(scales.area / (12 + 3 * settings.n_modes)), 0.8 * scales.width,
                         3.2 * std::sqrt(scales.radius * scales.thickness)});
      }

      std::optional<std::vector<double>> eigenvalues(const Summary &summary) const override
      {
        return summary.buckling_factors;
      }

      void comment_on(const Summary &summary, Context &context) const override
      {
        const std::size_t n_found = summary.buckling_factors.value().size();
        if (n_found == 0)
          context.warn(
            "These loads cause no buckling: no positive multiple of them makes the shell "
            "unstable. Check their signs.");
        else if (n_found < context.settings.n_modes)
          context.warn(fmt::format(
            "Only {} buckling factors lie below a strain of 50% on this mesh.", n_found));
      }

      void write_keys(const Results &results, Json &json) const override
      {
        statics.write_keys(results, json);
        json["buckling_factors"] = results.summary.buckling_factors.value();
        write_errors(results.summary, json);
      }

      void tabulate(const Results &results, std::vector<Table> &tables) const override
      {
        statics.tabulate(results, tables);
        const std::vector<double> &factors = results.summary.buckling_factors.value();
        if (factors.empty())
          tables.front().rows.push_back({"Buckling", "none: the loads cause no buckling"});
        tables.push_back(numbered("Buckling", "load factor", factors, results.summary));
      }

      void make_example(const std::vector<std::string> &supports, Results &results) const override
      {
        statics.make_example(supports, results);
        results.summary.buckling_factors.emplace(maximum_modes);
      }

      std::vector<std::string> main_keys() const override { return {"buckling_factors/*"}; }

    private:
      StaticAnalysis statics;
    };

    const Registration<BucklingAnalysis>
      registration("buckling", "the factors on the loads at which the shell buckles");
  } // namespace
} // namespace mixshell
