#include <analysis/eigen_analyses.h>
#include <analysis/evaluator.h>
#include <analysis/spectrum.h>
#include <formulation/pencil_matrices.h>

#include <numbers>

namespace mixshell
{
  namespace
  {
    /// Stores the shapes so that the longest displacement is one, with its largest component
    /// positive.
    void store_shapes(const std::vector<Mode> &modes, SolutionData &data)
    {
      const Mesh &mesh = data.space().mesh;
      for (const Mode &mode : modes)
        data.modes.push_back(data.space().primal.with_ghosts(mode.shape));

      std::vector<Vector3> longest(modes.size());
      const LineRule grid = LineRule::uniform(mesh.degree, mesh.n_cells() < 100 ? 4 : 1);
      collectively(mesh.communicator,
                   [&]
                   {
                     Evaluator evaluator(data);
                     for (const Cell &cell : mesh.owned_cells())
                       for (const PointValues &values : evaluator.on_grid(cell, grid))
                         for (std::size_t k = 0; k < modes.size(); ++k)
                           if (values.mode_shapes[k].norm_square() >
                               1.000001 * longest[k].norm_square())
                             longest[k] = values.mode_shapes[k];
                   });
      for (std::size_t k = 0; k < modes.size(); ++k)
      {
        const Values components(&longest[k][0], 3);
        take_from_best_rank(longest[k].norm(), components, mesh.communicator);
        const double length = std::copysign(
          longest[k].norm(),
          std::ranges::max(components, {}, [](const double c) { return std::abs(c); }));
        for (double &coefficient : data.modes[k])
          coefficient /= length;
      }
    }

    /// The inertia forces of a unit acceleration along an axis.
    ForceVector ground_motion(const MixedSpace &space, const unsigned int axis)
    {
      Load load;
      load.acceleration = Vector3(dealii::Point<3>::unit_vector(axis));
      return integrate_loads(space,
                             place_loads(space.mesh.topology, space.shell->sections, {load}));
    }
  } // namespace

  SolutionData analyse_vibration(Structure &structure, const Model &model)
  {
    const MixedSpace &space = *structure.space;
    const Matrix mass =
      timed(structure.context.seconds.assembly, [&] { return mass_matrix(space); });
    const std::vector<Mode> modes =
      Spectrum(structure, mass, true).lowest(structure.context.settings.n_modes);

    SolutionData data(model, State(structure.space));
    Summary &summary = data.summary;
    const std::array<ForceVector, 3> ground = {ground_motion(space, 0), ground_motion(space, 1),
                                               ground_motion(space, 2)};
    summary.mass = ground[0].total[0];
    summary.solver = {structure.method(), structure.n_iterations};
    std::vector<double> &frequencies = summary.frequencies.emplace();
    for (const Mode &mode : modes)
    {
      frequencies.push_back(std::sqrt(mode.value) / (2 * std::numbers::pi));
      const double modal_mass =
        dot(mode.shape, product(*mass, mode.shape), space.mesh.communicator);
      Vector3 &effective = summary.effective_masses.emplace_back();
      for (unsigned int axis = 0; axis < 3; ++axis)
        effective[axis] =
          std::pow(ground[axis].work(mode.shape, 0, space.mesh.communicator), 2) / modal_mass;
    }
    store_shapes(modes, data);
    return data;
  }

  void
  analyse_buckling(Structure &structure, const std::vector<PlacedLoad> &loads, SolutionData &data)
  {
    const StiffnessLoss loss =
      timed(structure.context.seconds.assembly, [&] { return StiffnessLoss(data.state, loads); });
    // A pressure can buckle a tube that is nowhere in compression.
    const bool has_pressure = std::ranges::any_of(
      loads, [](const PlacedLoad &placed) { return static_cast<bool>(placed.load.pressure); });
    const bool may_buckle =
      (has_pressure ? loss.membrane_strain : loss.compression) > 1e-7 * loss.face_strain;

    // Every load has eigenvalues at strains of the order of one, which mean nothing.
    constexpr double largest_strain = 0.5;
    const unsigned int n_modes = structure.context.settings.n_modes;
    const std::vector<Mode> modes =
      may_buckle ? Spectrum(structure, loss.matrix, false)
                     .lowest_below(n_modes, largest_strain / loss.membrane_strain)
                 : std::vector<Mode>();
    std::vector<double> &factors = data.summary.buckling_factors.emplace();
    for (const Mode &mode : modes)
      factors.push_back(mode.value);
    store_shapes(modes, data);
  }
} // namespace mixshell
