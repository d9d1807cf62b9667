#pragma once

#include <string>
#include <vector>

namespace mixshell
{
  /// Operands and, between them, those of the @p operators that stand outside parentheses.
  std::vector<std::string> split_at_operators(const std::string &text,
                                              const std::vector<std::string> &operators);

  std::string without_outer_parentheses(std::string text);

  /// What the comparisons in a formula mean. It must be valid, and in lower case.
  struct FormulaComparisons
  {
    explicit FormulaComparisons(const std::string &formula) : text(scan(formula)) {}

    /// Formulas that vanish where this one may jump or have a kink.
    std::vector<std::string> curves;

    /// Formulas that vanish on the slopes of its smooth peaks and steps.
    std::vector<std::string> flanks;

    /// With each chain such as a <= x <= b written as a range.
    std::string text;

  private:
    std::string scan(const std::string &formula);
    std::string scan_parentheses(const std::string &operand);
    void add_call(const std::string &name, const std::string &arguments);
    void add_flanks(const std::string &argument, const std::vector<std::string> &levels);
    void add_comparison(const std::string &left, const std::string &right);
    void add(const std::string &curve);
  };
} // namespace mixshell
