#pragma once

#include <model/restraints.h>

#include <string>
#include <vector>

namespace mixshell
{
  /// A small rigid motion of one piece, which moves its points by lengths of the order of one.
  struct RigidMotion
  {
    unsigned int piece = 0;
    dealii::Point<3> centre;
    dealii::Tensor<1, 3> translation, rotation;
    /// The size of the piece.
    double length = 0;

    dealii::Tensor<1, 3> at(const dealii::Point<3> &point) const
    {
      return translation + cross_product_3d(rotation, point - centre);
    }
  };

  /// For messages: "translation along y".
  std::string describe(const RigidMotion &motion, const Topology &topology);

  /// A place and a direction in which a spring can hold a piece.
  struct Anchor
  {
    PatchPoint point;
    dealii::Tensor<1, 3> direction;
  };

  /// The rigid motions that the restraints leave free.
  struct FreeMotions
  {
    /// Throws InputError if pieces that touch at a point form a mechanism.
    FreeMotions(const Topology &topology, const Restraints &restraints);

    std::vector<RigidMotion> motions;

    /// As many as there are motions. Together they hold these, and nothing else.
    std::vector<Anchor> anchors;

    std::vector<std::string> warnings;
  };
} // namespace mixshell
