#include <mixshell/base/exceptions.h>

#include <base/expression.h>
#include <base/formula_text.h>
#include <base/text.h>

#include <muParser.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <mutex>
#include <numbers>
#include <optional>

namespace mixshell
{
  namespace
  {
    /// muParser reads its variables from fixed addresses, so each thread needs one of these.
    struct Evaluator
    {
      Evaluator(const std::string &text, const std::vector<std::string> &variables)
        : values(variables.size())
      {
        parser.DefineConst("pi", std::numbers::pi);
        // What deal.II's FunctionParser adds.
        parser.DefineFun(
          "if", +[](double condition, double a, double b) { return condition != 0 ? a : b; });
        parser.DefineFun(
          "pow", +[](double a, double b) { return std::pow(a, b); });
        for (const auto &[name, function] :
             std::initializer_list<std::pair<const char *, double (*)(double)>>{
               {"int", [](double a) { return std::round(a); }},
               {"ceil", [](double a) { return std::ceil(a); }},
               {"floor", [](double a) { return std::floor(a); }},
               {"cot", [](double a) { return 1 / std::tan(a); }},
               {"csc", [](double a) { return 1 / std::sin(a); }},
               {"sec", [](double a) { return 1 / std::cos(a); }},
               {"log", [](double a) { return std::log(a); }},
               {"erf", [](double a) { return std::erf(a); }},
               {"erfc", [](double a) { return std::erfc(a); }}})
          parser.DefineFun(name, function);
        for (std::size_t v = 0; v < variables.size(); ++v)
          parser.DefineVar(variables[v], &values[v]);
        parser.SetExpr(text);
      }

      std::vector<double> values;
      mu::Parser parser;
    };

    bool is_in_name(const char character)
    {
      return std::isalnum(static_cast<unsigned char>(character)) != 0 || character == '_';
    }

    /// With names in lower case, but for the variables, and no blank after a function's name.
    std::string for_muparser(const std::string &text, const std::vector<std::string> &variables)
    {
      std::string result;
      for (auto next = text.begin(); next != text.end();)
      {
        const auto end = std::find_if_not(next, text.end(), is_in_name);
        if (end == next)
        {
          if (*next == '(' && result.ends_with(' '))
            result.pop_back();
          result += *next++;
          continue;
        }
        const std::string name(next, end);
        result += std::ranges::count(variables, name) > 0 ? name : normalized(name);
        next = end;
      }
      return result;
    }

    /// muParser would take "x = 0" as an assignment.
    bool has_assignment(const std::string &text)
    {
      for (std::size_t k = 0; k < text.size(); ++k)
        if (std::string_view("<>!=").find(text[k]) != std::string_view::npos && text[k + 1] == '=')
          ++k;
        else if (text[k] == '=')
          return true;
      return false;
    }

    InputError comma_error(const std::string &text)
    {
      for (std::size_t k = 1; k + 1 < text.size(); ++k)
        if (text[k] == ',' && std::isdigit(static_cast<unsigned char>(text[k - 1])) != 0 &&
            std::isdigit(static_cast<unsigned char>(text[k + 1])) != 0)
          return {"", excerpt(text) + " has a decimal comma.",
                  "Write numbers with a decimal point, and separate components by semicolons."};
      return {"", excerpt(text) + " has a comma too many.",
              "Separate the components of a function by semicolons."};
    }

    InputError syntax_error(const std::string &text,
                            const std::vector<std::string> &variables,
                            const mu::ParserError &error)
    {
      if (error.GetCode() == mu::ecTOO_MANY_PARAMS || error.GetCode() == mu::ecUNEXPECTED_ARG ||
          error.GetCode() == mu::ecUNEXPECTED_ARG_SEP)
        return comma_error(text);
      std::string names;
      for (const std::string &variable : variables)
        names += variable + ", ";
      const std::string remedy = "Write a formula in " + names +
                                 "pi and functions such as sin and sqrt, with * for products and "
                                 "^ for powers.";
      const std::string &token = error.GetToken();
      const std::string name(token.begin(), std::ranges::find_if_not(token, is_in_name));
      if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !name.empty())
        return {"", excerpt(text) + " has the unknown name " + excerpt(name) + ".", remedy};
      std::string reason = error.GetMsg();
      if (reason.ends_with('.'))
        reason.pop_back();
      return {"", excerpt(text) + " is not a valid formula: " + reason + ".", remedy};
    }
  } // namespace

  struct Expression::Implementation
  {
    std::string text;
    std::vector<std::string> variables, curves, flanks;
    std::optional<double> constant;

    std::mutex mutex;
    std::vector<std::unique_ptr<Evaluator>> idle;
  };

  Expression::Expression(const std::string &text, const std::vector<std::string> &variables)
    : implementation(std::make_shared<Implementation>())
  {
    const std::string typed = plain(text);
    if (typed.empty())
      throw InputError("", "A value is missing.", "Give a number or a formula.");
    if (has_assignment(typed))
      throw InputError("", excerpt(typed) + " has a single \"=\".", "Compare with \"==\".");
    implementation->text = for_muparser(typed, variables);
    implementation->variables = variables;
    try
    {
      auto evaluator = std::make_unique<Evaluator>(implementation->text, variables);
      evaluator->parser.Eval();
      if (evaluator->parser.GetNumResults() != 1)
        throw comma_error(typed);
      FormulaComparisons comparisons(implementation->text);
      implementation->curves = std::move(comparisons.curves);
      implementation->flanks = std::move(comparisons.flanks);
      evaluator->parser.SetExpr(implementation->text = comparisons.text);
      const double value = evaluator->parser.Eval();
      if (evaluator->parser.GetUsedVar().empty())
        implementation->constant = value;
      else
        implementation->idle.push_back(std::move(evaluator));
    }
    catch (const mu::ParserError &error)
    {
      throw syntax_error(typed, variables, error);
    }
  }

  double Expression::operator()(const std::span<const double> values) const
  {
    Implementation &shared = *implementation;
    if (shared.constant)
      return *shared.constant;

    std::unique_lock lock(shared.mutex);
    if (shared.idle.empty())
      shared.idle.push_back(std::make_unique<Evaluator>(shared.text, shared.variables));
    std::unique_ptr<Evaluator> evaluator = std::move(shared.idle.back());
    shared.idle.pop_back();
    lock.unlock();

    std::copy_n(values.begin(), evaluator->values.size(), evaluator->values.begin());
    const double result = evaluator->parser.Eval();

    lock.lock();
    shared.idle.push_back(std::move(evaluator));
    return result;
  }

  bool Expression::is_constant() const
  {
    return implementation->constant.has_value();
  }

  std::vector<Expression> Expression::curves() const
  {
    return varying(implementation->curves);
  }

  std::vector<Expression> Expression::flanks() const
  {
    return varying(implementation->flanks);
  }

  std::vector<Expression> Expression::varying(const std::vector<std::string> &texts) const
  {
    std::vector<Expression> formulas;
    for (const std::string &text : texts)
      if (Expression formula(text, implementation->variables); !formula.is_constant())
        formulas.push_back(std::move(formula));
    return formulas;
  }
} // namespace mixshell
