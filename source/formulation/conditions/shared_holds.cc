#include <formulation/conditions/shared_holds.h>

#include <algorithm>
#include <numeric>

namespace mixshell
{
  namespace
  {
    /**
     * The force on an edge's end point includes some of the edge's own. Returns the multiples of
     * the forces on the next two points that extrapolate to that.
     */
    std::array<double, 2> extrapolation_to_end(const KnotVector &basis)
    {
      if (basis.n_functions() < 4)
        return {};
      std::array<double, 3> integrals = {};
      std::array<double, 3> centres = {};
      for (unsigned int k = 0; k < 3; ++k)
      {
        const auto knots = std::span(basis.knots()).subspan(k, basis.degree() + 2);
        integrals[k] = knots.back() - knots.front();
        centres[k] = std::reduce(knots.begin(), knots.end());
      }
      const double beyond = (centres[1] - centres[0]) / (centres[2] - centres[1]);
      return {(1 + beyond) * integrals[0] / integrals[1], -beyond * integrals[0] / integrals[2]};
    }

    void add_motion(ParameterMotion &sum, const double factor, const ParameterMotion &motion)
    {
      for (const auto &[parameter, vector] : motion)
        sum[parameter] += factor * vector;
    }
  } // namespace

  void SharedHolds::add_edge(const Restraints::OnEdge &restraint,
                             const std::vector<Key> &keys,
                             const KnotVector &knots,
                             const std::vector<Vector3> &values)
  {
    const std::array<std::array<double, 2>, 2> factors = {extrapolation_to_end(knots),
                                                          extrapolation_to_end(reversed(knots))};
    for (std::size_t k = 0; k < keys.size() && !restraint.directions.empty(); ++k)
    {
      Hold hold{restraint.support, restraint.directions, values[k]};
      for (const unsigned int end : {0, 1})
        if (const std::size_t steps = end == 0 ? k : keys.size() - 1 - k;
            keys.size() >= 4 && (steps == 1 || steps == 2))
          hold.ends.emplace_back(primal.constraints.root(end == 0 ? keys.front() : keys.back()),
                                 factors[end][steps - 1]);
      holds[primal.constraints.root(keys[k])].push_back(std::move(hold));
    }
  }

  void
  SharedHolds::add_corner(const Restraints::AtPoint &restraint, const Key key, const Vector3 &value)
  {
    holds[primal.constraints.root(key)].push_back(
      {restraint.support, restraint.directions, value, true});
  }

  dealii::Point<3> SharedHolds::position(const Key key) const
  {
    if (supports.placement != nullptr)
      return supports.placement->control_point(key);
    const ShapeFunction function = primal.functions.function(key);
    return primal.functions.mesh.control_point(function.patch, function.index).point;
  }

  SharedHolds::Motion SharedHolds::motion_with(const unsigned int support, const Key key) const
  {
    return supports.rigid_motions(support, position(key));
  }

  bool SharedHolds::is_shared(const Key key) const
  {
    const std::vector<Hold> &all = holds.at(key);
    return std::ranges::any_of(all, [&](const Hold &hold)
                               { return hold.support != all.front().support; });
  }

  // The point follows its supports by least squares, so their forces are the smallest that balance.
  SharedHolds::Motion
  SharedHolds::shared_motion(const Key key,
                             const std::function<Motion(const Hold &)> &motion_of) const
  {
    const std::vector<Hold> &all = holds.at(key);
    const auto weight = [&](const Hold &hold) { return hold.is_at_point ? 1e6 : 1.; };
    DenseMatrix normal_matrix(3, 3);
    Motion sum;
    for (const Hold &hold : all)
      for (const Vector3 &d : hold.directions)
      {
        for (unsigned int i = 0; i < 3; ++i)
          for (unsigned int j = 0; j < 3; ++j)
            normal_matrix[i][j] += weight(hold) * d[i] * d[j];
        for (const auto &[parameter, vector] : motion_of(hold))
          sum[parameter] += weight(hold) * (d * vector) * d;
      }

    const EigenDecomposition axes = decompose_symmetric(normal_matrix);
    Motion motion;
    for (unsigned int k = 0; k < 3; ++k)
    {
      const dealii::Point<3> axis(axes.vectors[k][0], axes.vectors[k][1], axes.vectors[k][2]);
      // In a direction that is hardly held, only a rigid motion of all supports must come out
      // right.
      for (const auto &[parameter, vector] : axes.values[k] > 1e-6 ? sum : motion_of(all.front()))
        motion[parameter] += (axis * vector) / (axes.values[k] > 1e-6 ? axes.values[k] : 1) * axis;
    }
    return motion;
  }

  void SharedHolds::impose()
  {
    const auto motion_at_end = [&](const Key key) {
      return shared_motion(key, [&](const Hold &hold) { return motion_with(hold.support, key); });
    };
    for (const auto &entry : holds)
    {
      const Key key = entry.first;
      const auto motion_of = [&](const Hold &hold)
      {
        Motion motion = motion_with(hold.support, key);
        for (const auto &[end, factor] : hold.ends)
          if (is_shared(end))
          {
            add_motion(motion, factor, motion_with(hold.support, end));
            add_motion(motion, -factor, motion_at_end(end));
          }
        return motion;
      };
      const Motion motion =
        is_shared(key) ? shared_motion(key, motion_of) : motion_of(entry.second.front());
      for (const Hold &hold : entry.second)
        for (const Vector3 &d : hold.directions)
          supports.hold(hold.support, {{key, d[0]}, {key + 1, d[1]}, {key + 2, d[2]}}, d,
                        hold.value, motion);
    }
  }
} // namespace mixshell
