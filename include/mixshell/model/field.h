#pragma once

#include <deal.II/base/function.h>
#include <deal.II/base/point.h>

#include <functional>
#include <memory>
#include <type_traits>
#include <vector>

namespace mixshell
{
  /// What a load or a section may depend on.
  struct SurfacePoint
  {
    dealii::Point<3> position;
    dealii::Tensor<1, 3> normal;
    /// Zero while the thickness itself is evaluated.
    double thickness = 0;
  };

  /// Functions whose zeros are curves on the surface.
  using Curves = std::vector<std::function<double(const SurfacePoint &)>>;

  /**
   * A quantity on the surface: a constant, a dealii::Function<3> with one or three components, or
   * anything that can be called with a SurfacePoint. Several threads may evaluate it at once.
   */
  template <typename Value>
  class Field
  {
  public:
    /// A field that is not given.
    Field() = default;

    Field(const Value &constant) : function([constant](const SurfacePoint &) { return constant; })
    {
    }

    template <typename Callable,
              std::enable_if_t<std::is_invocable_r_v<Value, Callable, const SurfacePoint &> &&
                                 !std::is_same_v<Callable, Field>,
                               int> = 0>
    Field(Callable callable) : function(std::move(callable))
    {
    }

    /// Refers to @p source, which must outlive the field.
    Field(const dealii::Function<3> &source)
      : Field(std::shared_ptr<const dealii::Function<3>>(&source, [](const void *) {}))
    {
    }

    Field(const dealii::Function<3> &&temporary) = delete;

    /// Keeps @p source alive.
    template <typename Derived>
    Field(const std::shared_ptr<Derived> &source) : function(evaluator_of(source))
    {
    }

    explicit operator bool() const { return static_cast<bool>(function); }

    Value operator()(const SurfacePoint &point) const { return function(point); }

    /// Where it may jump or have a kink. Loads are integrated between these, and patches are cut
    /// along those of a thickness.
    Curves curves;

    /// Level lines on the slopes of a smooth peak, which quadrature might miss. Their functions
    /// change by about one over its width.
    Curves flanks;

    /// For a load or a prescribed motion of a transient analysis: the field at a time.
    std::function<Field(double)> at_time;

    /// A field that has at_time(), from anything that takes a SurfacePoint and a time.
    template <typename Callable>
    static Field in_time(const Callable &callable)
    {
      const auto frozen = [callable](const double time) -> Field {
        return [callable, time](const SurfacePoint &point) -> Value
        { return callable(point, time); };
      };
      Field field = frozen(0.);
      field.at_time = frozen;
      return field;
    }

  private:
    using Evaluator = std::function<Value(const SurfacePoint &)>;

    static Evaluator evaluator_of(std::shared_ptr<const dealii::Function<3>> source);

    Evaluator function;
  };

  using ScalarField = Field<double>;
  using VectorField = Field<dealii::Tensor<1, 3>>;
} // namespace mixshell
