#include <base/dense.h>
#include <base/errors.h>
#include <model/rigid_motions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mixshell
{
  using dealii::Point;
  using Vector3 = dealii::Tensor<1, 3>;

  namespace
  {
    /// The rotation times the piece's size, then the translation.
    using Screw = dealii::Tensor<1, 6>;

    struct Piece
    {
      /// Inner points of its patches, where no parametrisation is singular.
      std::vector<std::pair<PatchPoint, Point<3>>> samples;
      Point<3> centre;
      double length = 0;
      /// The sum of the squares of the conditions on a screw.
      DenseMatrix conditions{6, 6};

      static Screw screw(const Vector3 &rotation, const Vector3 &translation)
      {
        Screw result;
        for (unsigned int c = 0; c < 3; ++c)
        {
          result[c] = rotation[c];
          result[3 + c] = translation[c];
        }
        return result;
      }

      /// Its product with a screw is the displacement of a point in a direction.
      Screw displacement(const Point<3> &point, const Vector3 &direction) const
      {
        return screw(cross_product_3d(point - centre, direction) / length, direction);
      }

      void hold(const Screw &condition)
      {
        for (unsigned int i = 0; i < 6; ++i)
          for (unsigned int j = 0; j < 6; ++j)
            conditions[i][j] += condition[i] * condition[j];
      }
    };

    std::vector<Piece> measure_pieces(const Topology &topology)
    {
      std::vector<Piece> pieces(topology.n_pieces);
      for (unsigned int p = 0; p < topology.patches.size(); ++p)
        for (const Point<2> &at : {Point<2>(0.2, 0.2), {0.8, 0.2}, {0.2, 0.8}, {0.8, 0.8}})
          pieces[topology.patches[p].piece].samples.emplace_back(
            PatchPoint{p, at}, topology.patches[p].nurbs.position(at));
      for (Piece &piece : pieces)
      {
        for (const auto &sample : piece.samples)
          piece.centre += sample.second / static_cast<double>(piece.samples.size());
        for (const auto &sample : piece.samples)
          piece.length = std::max(piece.length, 2 * sample.second.distance(piece.centre));
      }
      return pieces;
    }

    void hold(std::vector<Piece> &pieces, const Topology &topology, const Restraints &restraints)
    {
      const auto hold_point = [&](const PatchPoint &point, const Directions &directions)
      {
        const Patch &patch = topology.patches[point.patch];
        Piece &piece = pieces[patch.piece];
        for (const Vector3 &direction : directions)
          piece.hold(piece.displacement(patch.nurbs.position(point.parameters), direction));
      };
      for (const Restraints::AtPoint &restraint : restraints.points)
        hold_point(restraint.point, restraint.directions);
      for (const Restraints::OnEdge &restraint : restraints.edges)
        for (const double position : {0.01, 0.17, 0.38, 0.5, 0.66, 0.81, 0.99})
        {
          const EdgeSide &side = topology.edges[restraint.edge].sides.front();
          const PatchPoint point = side.at(position);
          hold_point(point, restraint.directions);
          const Patch &patch = topology.patches[side.patch];
          const Vector3 tangent =
            patch.nurbs.derivatives(point.parameters).first[direction_along(side.side)];
          if (restraint.rotation && tangent.norm() > 0)
            pieces[patch.piece].hold(Piece::screw(tangent / tangent.norm(), {}));
        }
    }

    /// The screws that no condition resists, as near to the coordinate axes as they can be.
    std::vector<Screw> free_screws(const Piece &piece)
    {
      // A lever below 1e-5 of the size is a rounding of the geometry, not a support.
      const EigenDecomposition conditions = decompose_symmetric(piece.conditions);
      std::vector<Screw> screws;
      for (unsigned int k = 0; k < 6; ++k)
        if (conditions.values[k] <= 1e-11 * conditions.values.back())
          std::copy_n(conditions.vectors[k], 6, &screws.emplace_back()[0]);

      // The reduced echelon form separates the translations from the rotations.
      auto next = screws.begin();
      for (unsigned int column = 0; column < 6 && next != screws.end(); ++column)
      {
        const auto pivot = std::max_element(next, screws.end(),
                                            [&](const Screw &a, const Screw &b)
                                            { return std::abs(a[column]) < std::abs(b[column]); });
        if (std::abs((*pivot)[column]) < 1e-3)
          continue;
        std::iter_swap(pivot, next);
        const Screw row = *next / (*next)[column];
        for (Screw &screw : screws)
          screw -= screw[column] * row;
        *next++ = row;
      }
      for (Screw &screw : screws)
        screw /= screw.norm();
      std::reverse(screws.begin(), screws.end());
      return screws;
    }

    /// Picks, one after the other, the anchor that resists a remaining motion most.
    void add_anchors(const Piece &piece, std::vector<Screw> screws, std::vector<Anchor> &anchors)
    {
      while (!screws.empty())
      {
        const Screw screw = screws.back();
        screws.pop_back();
        Anchor best;
        Screw best_condition;
        for (const auto &[point, position] : piece.samples)
          for (unsigned int c = 0; c < 3; ++c)
          {
            const Screw condition = piece.displacement(position, Point<3>::unit_vector(c));
            if (std::abs(condition * screw) > 1.001 * std::abs(best_condition * screw))
            {
              best = {point, Point<3>::unit_vector(c)};
              best_condition = condition;
            }
          }
        anchors.push_back(best);
        for (Screw &other : screws)
          other -= (best_condition * other) / (best_condition * screw) * screw;
      }
    }

    std::string direction_name(const Vector3 &vector)
    {
      for (unsigned int c = 0; c < 3; ++c)
        if (std::abs(vector[c]) > (1 - 1e-9) * vector.norm())
          return {"xyz"[c]};
      return to_text(vector / vector.norm());
    }
  } // namespace

  std::string describe(const RigidMotion &motion, const Topology &topology)
  {
    std::string text = "translation along " + direction_name(motion.translation);
    if (motion.rotation.norm() * motion.length > 1e-4 * motion.translation.norm())
    {
      Point<3> on_axis = motion.centre + cross_product_3d(motion.rotation, motion.translation) /
                                           motion.rotation.norm_square();
      for (unsigned int c = 0; c < 3; ++c)
        if (std::abs(on_axis[c]) < 1e-7 * motion.length)
          on_axis[c] = 0;
      text = "rotation about " + direction_name(motion.rotation) + " through " + to_text(on_axis);
    }
    return topology.n_pieces == 1 ? text : fmt::format("{} of piece {}", text, motion.piece);
  }

  FreeMotions::FreeMotions(const Topology &topology, const Restraints &restraints)
  {
    std::vector<Piece> pieces = measure_pieces(topology);
    hold(pieces, topology, restraints);
    for (unsigned int p = 0; p < pieces.size(); ++p)
    {
      const Piece &piece = pieces[p];
      const std::vector<Screw> screws = free_screws(piece);
      for (const Screw &s : screws)
        motions.push_back({p, piece.centre, Point<3>(s[3], s[4], s[5]),
                           Point<3>(s[0], s[1], s[2]) / piece.length, piece.length});
      add_anchors(piece, screws, anchors);
    }

    for (const Contact &contact : topology.contacts)
    {
      const std::string touch =
        fmt::format("Pieces {} and {} touch only at the point {}", contact.pieces[0],
                    contact.pieces[1], to_text(contact.point));
      for (const RigidMotion &motion : motions)
        if (motion.piece == contact.pieces[0] || motion.piece == contact.pieces[1])
          throw InputError("Supports",
                           touch + ", which makes a mechanism: nothing holds the " +
                             describe(motion, topology) + ".",
                           "Join the pieces along an edge, or give each supports of its own.");
      warnings.push_back(touch + ". No force passes between them there.");
    }
  }
} // namespace mixshell
