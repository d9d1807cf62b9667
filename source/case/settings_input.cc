#include <mixshell/solver/linear_solver.h>

#include <analysis/analysis_type.h>
#include <base/text.h>
#include <case/settings_input.h>

#include <fmt/core.h>

#include <typeindex>

namespace mixshell
{
  void SettingsInput::declare_analysis(Parameters &parameters)
  {
    std::vector<std::pair<std::string, std::string>> choices;
    std::vector<std::string> descriptions;
    for (const auto &[name, entry] : Registry<AnalysisType>::entries())
    {
      choices.emplace_back(name, name);
      descriptions.push_back("`" + name + "`, " + entry.description);
    }
    parameters.add_choice("Analysis", analysis, choices,
                          "What to find: " + joined(descriptions, "; ") + ".");
    for (const auto &[name, entry] : Registry<AnalysisType>::entries())
      (analyses[name] = entry.create())->declare(parameters, values);
    parameters.add_flag("Sensitivities", values.sensitivities,
                        "Whether to find the derivatives of the results by the thickness of each "
                        "section, and by the thickness and the angle of each ply.");
  }

  void SettingsInput::declare_discretization(Parameters &parameters)
  {
    Discretization &mesh = values.discretization;
    parameters.add_choice(
      "Formulation", mesh.formulation,
      {{"M-N mixed", Formulation::m_n_mixed}, {"M mixed", Formulation::m_mixed}},
      "Moments and membrane forces are unknowns, or only moments. `M mixed` locks on thin curved "
      "shells.");
    parameters.add_choice(
      "Coupling", mesh.coupling,
      {{"hybrid", Coupling::hybrid}, {"conforming", Coupling::conforming}},
      "`hybrid` holds for any surface, from degree 2. `conforming` is Rafetseder and Zulehner's "
      "method, for patches that share one smooth parametrisation.");
    parameters.add_choice<std::optional<Moments>>(
      "Moments", mesh.moments,
      {{"components", Moments::components}, {"potentials", Moments::potentials}},
      "The unknowns for the moment. Hybrid coupling has `components` by default; the paper's "
      "`potentials` miss the moment at the corners of patches and at poles. Conforming coupling "
      "always has `potentials`.");
    const auto parse_degree = [](const std::string &text) -> std::optional<unsigned int>
    {
      if (normalized(text) == "auto")
        return {};
      return syntax::whole_number(1, 6).parse(text);
    };
    parameters.add(
      "Degree", given_degree,
      Syntax<std::optional<unsigned int>>{"auto, or a whole number from 1 to 6", parse_degree},
      "auto",
      "The degree of the splines. `auto` is 3, or 4 where that reaches a `Tolerance` "
      "of 1e-3 or less sooner.");
    parameters.add(
      "Elements", mesh.elements, syntax::counts(), "auto",
      "The elements along each side of a patch, or along its two directions. With `auto` the mesh "
      "is refined until the results are within 1%, but a mesh file is solved on its cells.");
    parameters.add("Control points", control_points, syntax::counts(), "",
                   "In place of `Elements`: the elements plus the degree.");
    parameters.add("Element size", mesh.element_size, syntax::positive_number(), "",
                   "In place of `Elements`: the longest side that an element may have.");
    parameters.make_alternatives(3);
    parameters.add(
      "Tolerance", mesh.tolerance, syntax::fraction(), "",
      "Refine until the estimated relative errors of the energy, the displacements, the stresses "
      "and the eigenvalues are below this. By default 0.01, if no mesh is given.");
    parameters.add("Maximum unknowns", mesh.maximum_unknowns, syntax::whole_number(1, 2000000000),
                   "",
                   "Refinement stops before a mesh has more unknowns. By default 300,000, and "
                   "fewer for paths and dynamics.");
    parameters.add_flag(
      "Estimate", mesh.estimate,
      "Whether a mesh that is given gets estimates of its errors, with a warning above 5%.");
  }

  void SettingsInput::declare_solver(Parameters &parameters)
  {
    SolverSettings &solver = values.solver;
    std::vector<std::pair<std::string, std::string>> methods = {{"auto", "auto"}};
    for (const auto &registered : Registry<LinearSolver>::entries())
      methods.emplace_back(registered.first, registered.first);

    parameters.add_choice("Method", solver.method, methods,
                          "`auto` chooses by the problem's size, slenderness and element shape.");
    parameters.add("Tolerance", solver.tolerance, syntax::fraction(),
                   fmt::format("{}", solver.tolerance),
                   "The relative residual at which an iteration stops.");
    parameters.add("Maximum iterations", solver.maximum_iterations,
                   syntax::whole_number(1, 1000000), std::to_string(solver.maximum_iterations),
                   "An iteration that needs more steps has failed.");
    for (const auto &registered : Registry<LinearSolver>::entries())
    {
      LinearSolver &plugin = *(solvers[registered.first] = registered.second.create());
      parameters.plugin_subsection(registered.first, registered.second.description,
                                   [&](auto &handler) { plugin.add_parameters(handler); });
    }
  }

  // The cells of a mesh or a layout are small anyway.
  unsigned int SettingsInput::degree(const bool has_large_patches) const
  {
    const Discretization &mesh = values.discretization;
    const bool is_higher_cheaper = has_large_patches && mesh.tolerance.value_or(1) <= 1e-3 &&
                                   mesh.coupling == Coupling::hybrid && !mesh.elements &&
                                   !mesh.element_size && !control_points;
    return given_degree.value_or(mesh.degree + (is_higher_cheaper ? 1 : 0));
  }

  Settings SettingsInput::settings(const Subsection &solver_values,
                                   const unsigned int degree,
                                   std::vector<std::string> &warnings) const
  {
    Settings result = values;
    result.analysis_type = analyses.at(analysis);
    Discretization &mesh = result.discretization;
    mesh.degree = degree;
    if (control_points)
    {
      const auto [first, second] = *control_points;
      if (mesh.elements)
        throw InputError("Discretization/Control points", "Elements is given too.",
                         "Remove one of them.");
      if (std::min(first, second) <= mesh.degree)
        throw InputError("Discretization/Control points", "There are too few for one element.",
                         fmt::format("Degree {} needs at least {}.", mesh.degree, mesh.degree + 1));
      mesh.elements = {{first - mesh.degree, second - mesh.degree}};
    }
    if (mesh.elements && mesh.element_size)
      warnings.emplace_back(
        "Both Element size and a number of elements are set. Element size holds.");

    // The analysis makes its own solvers, several if one stalls, so they are known by their type.
    std::map<std::type_index, Subsection> values_by_type;
    for (const auto &[name, solver] : solvers)
      if (const Subsection *const own = solver_values.find_subsection(name))
      {
        const LinearSolver &example = *solver;
        if (name == result.solver.method || !values_by_type.contains(typeid(example)))
          values_by_type[typeid(example)] = *own;
      }
    result.solver.configure = [values_by_type](LinearSolver &solver)
    {
      if (const auto own = values_by_type.find(typeid(solver)); own != values_by_type.end())
        set_plugin_members(own->second, [&](auto &handler) { solver.add_parameters(handler); });
    };
    return result;
  }
} // namespace mixshell
