#include <mixshell/base/exceptions.h>
#include <mixshell/model/field.h>

#include <deal.II/lac/vector.h>

#include <fmt/core.h>

namespace mixshell
{
  template <typename Value>
  typename Field<Value>::Evaluator
  Field<Value>::evaluator_of(std::shared_ptr<const dealii::Function<3>> source)
  {
    constexpr unsigned int n_components = std::is_same_v<Value, double> ? 1 : 3;
    if (source->n_components != n_components)
      throw InputError("",
                       fmt::format("A function has {} components where {} are needed.",
                                   source->n_components, n_components),
                       "Pass that number to the constructor of dealii::Function.");
    return [source = std::move(source)](const SurfacePoint &point) -> Value
    {
      if constexpr (n_components == 1)
        return source->value(point.position);
      else
      {
        // This serves functions that override either value() or vector_value().
        dealii::Vector<double> values(n_components);
        source->vector_value(point.position, values);
        return dealii::Point<3>(values[0], values[1], values[2]);
      }
    };
  }

  template class Field<double>;
  template class Field<dealii::Tensor<1, 3>>;
} // namespace mixshell
