#include <mixshell/base/exceptions.h>

#include <base/formula_text.h>
#include <base/text.h>

#include <algorithm>
#include <cctype>

namespace mixshell
{
  std::vector<std::string> split_at_operators(const std::string &text,
                                              const std::vector<std::string> &operators)
  {
    std::vector<std::string> tokens(1);
    int depth = 0;
    for (std::size_t k = 0; k < text.size();)
    {
      const auto found = std::ranges::find_if(operators, [&](const std::string &name)
                                              { return text.compare(k, name.size(), name) == 0; });
      if (depth == 0 && found != operators.end())
      {
        tokens.insert(tokens.end(), {*found, ""});
        k += found->size();
        continue;
      }
      depth += static_cast<int>(text[k] == '(') - static_cast<int>(text[k] == ')');
      tokens.back() += text[k++];
    }
    return tokens;
  }

  std::string without_outer_parentheses(std::string text)
  {
    const auto is_enclosed = [&]
    {
      int depth = 0;
      for (std::size_t k = 0; k + 1 < text.size(); ++k)
        if (depth += static_cast<int>(text[k] == '(') - static_cast<int>(text[k] == ')');
            depth <= 0)
          return false;
      return text.size() > 1 && text.back() == ')';
    };
    while (is_enclosed())
      text = trimmed(text.substr(1, text.size() - 2));
    return text;
  }

  std::string FormulaComparisons::scan(const std::string &formula)
  {
    const std::vector<std::string> parts = split_at_operators(formula, {",", "?", ":", "&&", "||"});
    std::string result;
    for (std::size_t p = 0; p < parts.size(); p += 2)
    {
      std::vector<std::string> tokens =
        split_at_operators(parts[p], {"==", "!=", "<=", ">=", "<", ">"});
      for (std::size_t k = 0; k < tokens.size(); k += 2)
        tokens[k] = scan_parentheses(tokens[k]);
      bool is_range = tokens.size() > 3;
      std::vector<std::string> pairs;
      for (std::size_t k = 1; k < tokens.size(); k += 2)
      {
        add_comparison(tokens[k - 1], tokens[k + 1]);
        pairs.push_back(tokens[k - 1] + tokens[k] + tokens[k + 1]);
        is_range = is_range && tokens[k] != "==" && tokens[k] != "!=";
      }
      result += is_range ? "(" + joined(pairs, "&&") + ")" : joined(tokens, "");
      if (result.size() > 100000)
        throw InputError("", excerpt(formula) + " has too many ranges inside each other.",
                         "Combine them with &&.");
      result += p + 1 < parts.size() ? parts[p + 1] : "";
    }
    return result;
  }

  std::string FormulaComparisons::scan_parentheses(const std::string &operand)
  {
    std::string result;
    std::size_t opening = 0;
    int depth = 0;
    for (std::size_t k = 0; k < operand.size(); ++k)
      if (operand[k] == '(' && depth++ == 0)
        opening = k;
      else if (operand[k] == ')' && --depth == 0)
      {
        const std::string inside = scan(operand.substr(opening + 1, k - opening - 1));
        const auto name =
          std::find_if_not(result.rbegin(), result.rend(),
                           [](const unsigned char c) { return std::isalnum(c) != 0; });
        add_call({name.base(), result.end()}, inside);
        result += "(" + inside + ")";
      }
      else if (depth == 0)
        result += operand[k];
    return result;
  }

  void FormulaComparisons::add_call(const std::string &name, const std::string &arguments)
  {
    if (name == "sign" || name == "abs")
      add(arguments);
    else if (name == "floor" || name == "ceil")
      add("sin(pi*(" + arguments + "))");
    else if (name == "int" || name == "rint")
      add("cos(pi*(" + arguments + "))");
    else if (name == "exp")
      add_flanks(arguments, {"+3", "+10"});
    else if (name == "tanh" || name == "cosh" || name == "erf" || name == "erfc")
      add_flanks(arguments, {"+10", "+4", "+1.5", "", "-1.5", "-4", "-10"});
    else if (name == "min" || name == "max")
    {
      const std::vector<std::string> tokens = split_at_operators(arguments, {","});
      for (std::size_t i = 0; i < tokens.size(); i += 2)
        for (std::size_t j = 0; j < i; j += 2)
          add_comparison(tokens[i], tokens[j]);
    }
  }

  // Between two of these levels, and beyond the last, Gauss's rule is right to 1e-4 of the peak.
  void FormulaComparisons::add_flanks(const std::string &argument,
                                      const std::vector<std::string> &levels)
  {
    for (const std::string &level : levels)
      flanks.push_back("(" + argument + ")" + level);
  }

  void FormulaComparisons::add_comparison(const std::string &left, const std::string &right)
  {
    // The two sides of a narrow strip are easier to find than the one curve with a kink between.
    for (const auto &[side, other] : {std::pair(left, right), {right, left}})
      if (const std::string call = without_outer_parentheses(trimmed(side));
          call.starts_with("abs("))
        if (const std::string argument = without_outer_parentheses(call.substr(3));
            argument != call.substr(3))
        {
          add_comparison(argument, other);
          add_comparison(argument, "-(" + other + ")");
          return;
        }
    add("(" + left + ")-(" + right + ")");
  }

  void FormulaComparisons::add(const std::string &curve)
  {
    if (std::ranges::find(curves, curve) == curves.end())
      curves.push_back(curve);
  }
} // namespace mixshell
