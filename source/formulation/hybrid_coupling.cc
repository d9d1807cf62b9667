#include <formulation/edge_rotation.h>
#include <formulation/support_conditions.h>

namespace mixshell
{
  namespace
  {
    /// Each patch has its own p and φ, and the rotation about each edge joins the patches.
    class HybridCoupling final : public CouplingScheme
    {
    public:
      HybridCoupling(const Shell &shell, const bool frees_p) : shell(shell), frees_p(frees_p) {}

      unsigned int n_multipliers() const override { return 1; }

      Jet<Vector3> displacement(const Kinematics & /*at*/,
                                const Jet<Vector3> &fields) const override
      {
        return fields;
      }

      Symmetric moment(const Kinematics &at, const Jet<Vector3> &potentials) const override
      {
        const Symmetric metric{at.dual[0] * at.dual[0], at.dual[1] * at.dual[1],
                               at.dual[0] * at.dual[1]};
        return moment_from(potentials, metric * at.area);
      }

      void constrain(ConstrainedSet &moment,
                     ConstrainedSet &primal,
                     SupportConditions &supports) const override
      {
        for (unsigned int patch = 0; patch < shell.topology.patches.size(); ++patch)
        {
          fix_kernel(moment, patch);
          for (unsigned int side = 0; side < 4; ++side)
            if (!frees_p || moment.functions.mesh.edge(patch, side).collapsed)
              for (const Key p : moment.functions.keys_along(0, patch, side, 0))
                moment.constraints.set_zero(p);
        }
        moment.constraints.close();

        primal.join_patches();
        for (const Edge &edge : shell.topology.edges)
          if (edge.collapsed)
            join_at_pole(primal, edge.sides.front());
          else
            primal.join_sides(edge, multiplier_groups, 0);

        for (const Restraints::OnEdge &restraint : shell.restraints.edges)
        {
          hold_displacement(restraint, primal.functions, supports);
          if (restraint.rotation)
            hold_rotation(restraint, primal.functions, supports);
        }
      }

      /// ∫ M : κ(v).
      void add_cell_terms(Shapes & /*cell*/,
                          const BendingTables &tables,
                          DenseMatrix &coupling) const override
      {
        coupling.add_product(tables.moments, tables.curvatures);
      }

      /// ∫ m (s h λ / h̄ − r(v)), and ∫ m λ on a collapsed side.
      void add_side_terms(Shapes &side, DenseMatrix &coupling) const override
      {
        const unsigned int s = side.side();
        const bool collapsed = side.values.mesh.edge(side.values.cell().patch, s).collapsed;
        DenseMatrix moments;
        DenseMatrix kinks;
        side.tabulate_potentials(
          moments, [&](const unsigned int point, const Jet<Vector3> &potentials)
          { return dealii::Point<1>(side.values.weight(point) * side_moments(potentials, s)[0]); });
        side.tabulate_displacement(kinks,
                                   [&](const unsigned int point, const Jet<Vector3> &v)
                                   {
                                     const Kinematics &at = side.at[point];
                                     return dealii::Point<1>(
                                       collapsed ? 0 : -at.tilt(v) * at.conormal(s));
                                   });
        for (unsigned int point = 0; point < side.n_points(); ++point)
          side.set_multipliers(
            kinks[point], point, 0,
            collapsed ? 1 : side.at[point].height(s) * multiplier_slope(side, point));
        coupling.add_product(moments, kinks);
      }

    private:
      static void join_at_pole(ConstrainedSet &primal, const EdgeSide &side)
      {
        for (unsigned int c = 0; c < 3; ++c)
        {
          const std::vector<Key> keys = primal.functions.keys_along(0, side.patch, side.side, c);
          for (const Key key : keys)
            primal.constraints.identify(keys.front(), key);
        }
      }

      /// The coefficients in the NURBS basis of an edge that interpolate its prescribed
      /// displacement.
      static std::vector<Vector3> interpolate_displacement(const unsigned int support,
                                                           const EdgeSide &side,
                                                           const FunctionSet &functions,
                                                           const SupportConditions &supports)
      {
        const KnotVector &basis =
          functions.mesh.splines(side.patch, direction_along(side.side)).full;
        std::vector<double> weights;
        for (const Key key : functions.keys_along(0, side.patch, side.side, 0))
          weights.push_back(
            functions.mesh.control_point(side.patch, functions.function(key).index).weight);

        std::vector<Vector3> values;
        for (unsigned int k = 0; k < basis.n_functions(); ++k)
        {
          const double position = greville_point(basis, k);
          const unsigned int span = basis.span_at(position);
          const BasisValues splines = evaluate_basis(basis, span, position);
          double weight = 0;
          for (unsigned int f = 0; f <= basis.degree(); ++f)
            weight += splines[0][f] * weights[basis.first_function(span) + f];
          values.push_back(weight * supports.prescribed_displacement(support, side.at(position)));
        }
        values = interpolate(basis, values);
        for (std::size_t k = 0; k < values.size(); ++k)
          values[k] /= weights[k];
        return values;
      }

      void hold_displacement(const Restraints::OnEdge &restraint,
                             const FunctionSet &functions,
                             SupportConditions &supports) const
      {
        const EdgeSide &side = shell.topology.edges[restraint.edge].sides.front();
        const std::vector<Key> keys = functions.keys_along(0, side.patch, side.side, 0);
        const std::vector<Vector3> values =
          shell.restraints.supports[restraint.support].displacement
            ? interpolate_displacement(restraint.support, side, functions, supports)
            : std::vector<Vector3>(keys.size());
        for (std::size_t k = 0; k < keys.size(); ++k)
          for (const Vector3 &d : restraint.directions)
            supports.hold(restraint.support,
                          {{keys[k], d[0]}, {keys[k] + 1, d[1]}, {keys[k] + 2, d[2]}}, d,
                          values[k]);
      }

      void hold_rotation(const Restraints::OnEdge &restraint,
                         const FunctionSet &functions,
                         SupportConditions &supports) const
      {
        const Edge &edge = shell.topology.edges[restraint.edge];
        const EdgeSide &side = edge.sides.front();
        const std::vector<Key> keys =
          functions.keys_along(multiplier_groups[side.side], side.patch, side.side, 0);
        std::vector<Vector3> values(keys.size());
        if (const VectorField &rotation = shell.restraints.supports[restraint.support].rotation)
        {
          const KnotVector &basis =
            functions.mesh.splines(side.patch, direction_along(side.side)).lowered;
          for (unsigned int k = 0; k < keys.size(); ++k)
          {
            const double position = greville_point(basis, k);
            values[k][0] =
              multiplier_axis(shell.topology, edge, position) *
              finite_value(rotation, shell.sections.at(shell.topology, side.at(position)),
                           shell.restraints.place(restraint.support, "Rotation"));
          }
          values = interpolate(basis, values);
        }
        for (std::size_t k = 0; k < keys.size(); ++k)
          supports.hold_multiplier(restraint.support, keys[k], values[k][0]);
      }

      const Shell &shell;
      bool frees_p;
    };
  } // namespace

  std::unique_ptr<CouplingScheme> make_hybrid_coupling(const Shell &shell, const bool frees_p)
  {
    return std::make_unique<HybridCoupling>(shell, frees_p);
  }
} // namespace mixshell
