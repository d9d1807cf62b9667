#include <formulation/mixed_space.h>
#include <formulation/support_conditions.h>

namespace mixshell
{
  namespace
  {
    constexpr Group three_fields = {{Factor::full, Factor::full}, 3};

    /// N¹¹, N²² and N¹².
    std::vector<Group> membrane_groups()
    {
      return {{{Factor::lowered, Factor::full}},
              {{Factor::full, Factor::lowered}},
              {{Factor::lowered, Factor::lowered}}};
    }

    std::vector<Group> primal_groups(const unsigned int n_multipliers)
    {
      return {three_fields,
              {{Factor::first_side, Factor::lowered}, n_multipliers},
              {{Factor::last_side, Factor::lowered}, n_multipliers},
              {{Factor::lowered, Factor::first_side}, n_multipliers},
              {{Factor::lowered, Factor::last_side}, n_multipliers}};
    }
  } // namespace

  MixedSpace::MixedSpace(std::shared_ptr<const Shell> source, Mesh cells, const Mesh *const finest)
    : shell(std::move(source))
    , mesh(std::move(cells))
    , finest(finest)
    , scheme(shell->is_hybrid() ? make_hybrid_coupling(*shell, finest != nullptr)
                                : make_conforming_coupling(*shell))
    , moment_set(mesh, {three_fields})
    , membrane_set(mesh, membrane_groups(), shell->lacks_membrane_unknowns)
    , primal_set(mesh, primal_groups(scheme->n_multipliers()))
    , relevant_cells(constrain())
    , moment(moment_set, relevant_cells)
    , membrane(membrane_set, relevant_cells)
    , primal(primal_set, relevant_cells)
  {
  }

  std::vector<Cell> MixedSpace::constrain()
  {
    SupportConditions supports(*shell, primal_set);
    scheme->constrain(moment_set, primal_set, supports);
    Shapes point_shapes = shapes();
    supports.hold_points(point_shapes);
    supports.check_agreement();
    primal_set.constraints.close();
    return find_relevant_cells(mesh, {&moment_set, &primal_set});
  }

  unsigned int MixedSpace::n_parameters() const
  {
    return support_parameter(shell->restraints.supports.size(), 0);
  }

  std::vector<unsigned int> MixedSpace::nodes() const
  {
    std::vector<unsigned int> labels;
    for (const Numbering *block : {&moment, &membrane, &primal})
      for (int unknown = 0; unknown < block->n_owned(); ++unknown)
      {
        const FunctionSet &functions = block->set.functions;
        ShapeFunction function = functions.function(block->key(unknown));
        for (unsigned int d = 0; d < 2; ++d)
          if (functions.groups[function.group].factors[d] == Factor::last_side)
            function.index[d] = moment_set.functions.size(0, function.patch)[d] - 1;
        labels.push_back(moment_set.functions.key({0, function.patch, function.index, 0}) / 3);
      }
    return labels;
  }

  std::vector<double> MixedSpace::coefficients(const RigidMotion &motion) const
  {
    std::vector<double> values(primal.n_owned());
    for (int unknown = 0; unknown < primal.n_owned(); ++unknown)
    {
      const ShapeFunction f = primal_set.functions.function(primal.key(unknown));
      if (f.group == 0 && mesh.topology.patches[f.patch].piece == motion.piece)
        values[unknown] = motion.at(mesh.control_point(f.patch, f.index).point)[f.component];
    }
    return values;
  }

  double estimate_unknowns(const Shell &shell, const KnotLayout &layout)
  {
    const unsigned int degree = shell.discretization.degree;
    std::vector<double> n_functions;
    for (unsigned int band = 0; band < shell.topology.bands.size(); ++band)
      n_functions.push_back(layout.knots(band, degree).n_functions());
    double sum = 0;
    for (unsigned int p = 0; p < shell.topology.patches.size(); ++p)
    {
      const Patch &patch = shell.topology.patches[p];
      const double m = n_functions[patch.bands[0]];
      const double n = n_functions[patch.bands[1]];
      sum += (shell.lacks_membrane_unknowns[p] ? 6 * m * n : 9 * m * n - 2 * (m + n)) - 3 * (m + n);
    }
    return sum;
  }
} // namespace mixshell
