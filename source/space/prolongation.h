#pragma once

#include <space/numbering.h>

#include <memory>

class Epetra_CrsMatrix;

namespace mixshell
{
  /// The matrix that writes a function of the coarse space in the fine one, which contains it.
  std::shared_ptr<const Epetra_CrsMatrix>
  prolongation(const Numbering &fine, const Numbering &coarse, bool first_group_is_rational);
} // namespace mixshell
