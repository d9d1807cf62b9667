#pragma once

#include <mixshell/analysis/problem.h>

#include <support/patches.h>

namespace samples
{
  constexpr double youngs_modulus = 1e7;
  constexpr double poissons_ratio = 0.3;

  inline mixshell::Model shell(const mixshell::Surface &surface, const double thickness)
  {
    mixshell::Model model(surface);
    model.sections.push_back({"", {}, thickness, youngs_modulus, poissons_ratio, 1.});
    return model;
  }

  inline mixshell::Support &
  hold(mixshell::Model &model, const mixshell::Selection &edges, const mixshell::Fixed fixed)
  {
    mixshell::Support &support = model.supports.emplace_back();
    support.name = "support " + std::to_string(model.supports.size());
    support.edges = edges;
    support.fixed = fixed;
    return support;
  }

  inline mixshell::Load &add_load(mixshell::Model &model)
  {
    mixshell::Load &load = model.loads.emplace_back();
    load.name = "load " + std::to_string(model.loads.size());
    return load;
  }

  inline mixshell::Settings mesh(const unsigned int degree, const unsigned int elements)
  {
    mixshell::Settings settings;
    settings.discretization.degree = degree;
    settings.discretization.elements = {elements, elements};
    return settings;
  }

  inline mixshell::Solution solve(const mixshell::Model &model, const mixshell::Settings &settings)
  {
    return mixshell::Problem(model, settings).solve();
  }

  inline mixshell::StaticResults statics(const mixshell::Solution &solution)
  {
    return solution.summary().statics.value();
  }

  /// The difference of two tensors, relative to the second.
  template <typename Tensor>
  double deviation(const Tensor &value, const Tensor &reference)
  {
    return (value - reference).norm() / reference.norm();
  }
} // namespace samples
