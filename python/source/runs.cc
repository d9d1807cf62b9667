#include "runs.h"

#include <app/cores.h>
#include <base/errors.h>
#include <case/runner.h>
#include <output/results.h>
#include <study/study_plan.h>

#include <nlohmann/json.hpp>

#include <sstream>

namespace mixshell::python
{
  namespace
  {
    /// Cases with their descriptions.
    using Cases = std::vector<std::pair<Statements, std::string>>;

    Cases cases_of(const Statements &statements, const Case &base, const bool is_study)
    {
      if (!base.study.is_given())
        return {{statements, ""}};
      if (!is_study)
        throw InputError(
          base.file.string() + ": Study", "The case is a study, or a deck with several steps.",
          "Call mixshell.solve_study(), which returns a solution for each run, or set "
          "the Step of a deck.");
      const StudyPlan plan = base.with_origin([&] { return StudyPlan(statements, base); });
      Cases cases;
      for (std::size_t run = 0; run < plan.n_runs(); ++run)
        cases.emplace_back(plan.statements_of(run), plan.describe(run));
      return cases;
    }

    /// Returns whether the run has reached its end.
    bool
    add_run(const Case &input, const std::string &description, Runner &runner, Outcome &outcome)
    {
      OutputSettings output = input.output;
      output.parameters = to_parameter_file(input.resolved());
      if (!description.empty())
        output.title += ": " + description;
      try
      {
        outcome.runs.push_back(
          {input.with_origin([&] { return runner.solve(input); }), output, description});
        return true;
      }
      catch (const IncompletePath &path)
      {
        output.title += " (incomplete)";
        outcome.runs.push_back({path.solution, output, description});
        outcome.failure = path.what();
        outcome.was_interrupted = path.was_interrupted;
      }
      catch (const Interruption &)
      {
        outcome.was_interrupted = true;
      }
      return false;
    }
  } // namespace

  std::string Run::results() const
  {
    nlohmann::ordered_json json = to_json(collect_results(solution, output));
    json["files"] = nlohmann::ordered_json::array();
    return json_text(json);
  }

  Outcome solve(const Input &input, const Options &options)
  {
    use_threads(options.n_threads > 0 ? options.n_threads : share_of_cores(options.communicator));

    std::optional<Case> current;
    Cases cases;
    collectively(options.communicator,
                 [&]
                 {
                   const Statements statements = input.statements();
                   cases = cases_of(statements, current.emplace(statements, input.name()),
                                    options.is_study);
                 });

    // The results hold the warnings and notices too.
    std::ostringstream unread;
    Console console(unread, unread, options.communicator);
    console.on_warning = options.on_warning;
    const auto report = [&](const std::string &line)
    {
      if (console.is_first_rank && options.on_progress)
        options.on_progress(line);
    };
    // One that outlived this call would not notice that a geometry file has changed.
    Runner runner(console, report);
    runner.is_interrupted = options.is_interrupted;

    Outcome outcome;
    for (const auto &run : cases)
    {
      if (!run.second.empty())
      {
        report("Run: " + run.second);
        collectively(options.communicator, [&] { current.emplace(run.first, input.name()); });
      }
      if (!add_run(current.value(), run.second, runner, outcome))
        break;
    }
    return outcome;
  }
} // namespace mixshell::python
