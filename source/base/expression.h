#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace mixshell
{
  /// A scalar muParser expression that also knows pi and a <= x <= b. Cheap to copy, and safe to
  /// share by threads.
  class Expression
  {
  public:
    /// Throws InputError without a place for bad syntax, an unknown name or a decimal comma.
    Expression(const std::string &text, const std::vector<std::string> &variables);

    /// Takes the variables' values in their order. The result need not be finite.
    double operator()(std::span<const double> values) const;

    /// Whether it uses none of its variables.
    bool is_constant() const;

    /// Formulas in the same variables that vanish wherever this one may jump or have a kink.
    std::vector<Expression> curves() const;

    /// Those that vanish on the slopes of its smooth peaks and steps.
    std::vector<Expression> flanks() const;

  private:
    std::vector<Expression> varying(const std::vector<std::string> &texts) const;

    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace mixshell
