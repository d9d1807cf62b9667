#include <analysis/spectrum.h>
#include <solver/direct_solver.h>

#include <fmt/core.h>

namespace mixshell
{
  namespace
  {
    /// With a few values more than are wanted, there is a gap after those to count in.
    constexpr unsigned int n_spare = 2;

    std::vector<double> eigenvalues(const Lanczos &lanczos, const double shift)
    {
      std::vector<double> values;
      for (const Lanczos::Pair &pair : lanczos.pairs())
        if (pair.value > 0)
          values.push_back(shift + 1 / pair.value);
      return values;
    }

    /// A number above the first @p n values, and not so near any that rounding could miscount it.
    double gap_after(const std::vector<double> &values, const std::size_t n)
    {
      constexpr double margin = 1 + 1e-4;
      for (std::size_t k = n; k < values.size(); ++k)
        if (values[k] > margin * margin * values[k - 1])
          return std::min(1.001 * values[k - 1], (values[k - 1] + values[k]) / 2);
      return margin * values.back();
    }

    [[noreturn]] void fail_to_converge()
    {
      throw ComputationError(
        "The eigenvalues did not converge. Ask for fewer modes, or use more elements.");
    }
  } // namespace

  struct Spectrum::Shifted
  {
    Shifted(const Spectrum &spectrum, const double shift)
      : structure(spectrum.structure)
      , solver(spectrum.pencil, shift)
      , springs(spectrum.springs)
    {
      const SaddlePointSystem &system = structure.system();
      timed(structure.context.seconds.solve, [&] { solver.initialize(system); });
      springs.prepare(solve());
    }

    SpringRelease::Solve solve()
    {
      return [this](const std::vector<double> &right_hand_side)
      {
        std::vector<double> solution;
        timed(structure.context.seconds.solve,
              [&] { solver.solve(solution, right_hand_side, structure.control()); });
        return solution;
      };
    }

    std::size_t n_below() const
    {
      return solver.n_negative_eigenvalues() + springs.change_of_inertia();
    }

    Structure &structure;
    DirectSolver solver;
    SpringRelease springs;
  };

  Spectrum::Spectrum(Structure &structure, Matrix pencil, const bool is_mass)
    : structure(structure)
    , space(*structure.space)
    , pencil(std::move(pencil))
    , is_mass(is_mass)
    , springs(space, is_mass)
  {
    double n_displacements = 0;
    for (int unknown = 0; unknown < space.primal.n_owned(); ++unknown)
      n_displacements +=
        space.primal.set.functions.function(space.primal.key(unknown)).group == 0 ? 1 : 0;
    dimension = static_cast<std::size_t>(sum_over_ranks(n_displacements, space.mesh.communicator)) -
                space.shell->free_motions.motions.size();
  }

  void Spectrum::check_size(const unsigned int n) const
  {
    if (2 * (n + n_spare) > dimension)
      throw InputError(
        "Number of modes",
        fmt::format("A mesh with {} free displacements is too coarse for {} modes.", dimension, n),
        "Use more elements, or ask for fewer modes.");
  }

  std::size_t Spectrum::count_below(const double value) const
  {
    return Shifted(*this, value).n_below();
  }

  Lanczos Spectrum::iteration(const SpringRelease::Solve &solve, const SpringRelease &release) const
  {
    return Lanczos({space.mesh.communicator, static_cast<std::size_t>(space.primal.n_owned()),
                    dimension, [this](const ConstValues u) { return product(*pencil, u); },
                    [this, solve, &release](const ConstValues forces)
                    {
                      std::vector<double> solution = solve(right_hand_side_for(space, forces));
                      release.release(solution, 0);
                      const Values u = space.part(space.primal, solution);
                      return std::vector<double>(u.begin(), u.end());
                    },
                    is_mass});
  }

  Lanczos Spectrum::unshifted_iteration()
  {
    const auto solve = [this](const std::vector<double> &right_hand_side)
    { return structure.solve(right_hand_side); };
    springs.prepare(solve);
    return iteration(solve, springs);
  }

  std::vector<Mode>
  Spectrum::verified(Lanczos &lanczos, const double shift, const std::size_t n) const
  {
    if (eigenvalues(lanczos, shift).size() < n)
      fail_to_converge();
    const double bound = gap_after(eigenvalues(lanczos, shift), n);
    const auto n_found = [&]() -> std::size_t
    {
      return std::ranges::count_if(eigenvalues(lanczos, shift),
                                   [&](const double value) { return value < bound; });
    };

    const std::size_t count = count_below(bound);
    for (std::size_t known = n_found(); known != count;)
    {
      if (known < count)
        lanczos.find(count - known, {});
      if (std::exchange(known, n_found()) == n_found())
        throw ComputationError(
          fmt::format("The iteration found {} eigenvalues where the inertia counts {}. "
                      "Try the direct solver, or another mesh.",
                      known, count));
    }

    std::vector<Mode> modes;
    for (std::size_t k = 0; k < n; ++k)
    {
      const Lanczos::Pair &pair = lanczos.pairs()[k];
      modes.push_back({shift + 1 / pair.value,
                       {pair.vector.begin(), pair.vector.begin() + space.primal.n_owned()}});
    }
    return modes;
  }

  std::vector<Mode> Spectrum::lowest(const unsigned int n)
  {
    check_size(n);
    Lanczos lanczos = unshifted_iteration();
    lanczos.find(n + n_spare, {});
    return verified(lanczos, 0, n);
  }

  std::vector<Mode> Spectrum::lowest_below(const unsigned int n, const double limit)
  {
    check_size(n);
    Lanczos lanczos = unshifted_iteration();
    const bool has_converged = lanczos.find(n + n_spare, {.n_restarts = 4});
    if (const std::vector<double> values = eigenvalues(lanczos, 0);
        has_converged && values.size() >= n && values[n - 1] < limit)
      return verified(lanczos, 0, n);

    // The values are in a cluster, or dwarfed by negative ones. A shift to just below them helps.
    const std::size_t n_wanted = std::min<std::size_t>(n, count_below(limit));
    if (n_wanted == 0)
      return {};
    if (eigenvalues(lanczos, 0).empty())
      lanczos.find(1, {.tolerance = 0.03, .n_restarts = 3});
    const std::vector<double> estimates = eigenvalues(lanczos, 0);
    double shift = estimates.empty() ? limit / 8 : 0.93 * std::min(estimates.front(), limit);
    for (unsigned int attempt = 0; attempt < 40;
         ++attempt, shift /= attempt == 1 && !estimates.empty() ? 1.3 : 4)
      if (Shifted shifted(*this, shift); shifted.n_below() == 0)
      {
        Lanczos near = iteration(shifted.solve(), shifted.springs);
        near.find(n_wanted + (n_wanted == n ? n_spare : 0), {.n_restarts = 100});
        return verified(near, shift, n_wanted);
      }
    fail_to_converge();
  }
} // namespace mixshell
