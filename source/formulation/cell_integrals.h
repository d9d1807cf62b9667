#pragma once

#include <formulation/mixed_space.h>

#include <map>
#include <memory>
#include <vector>

namespace mixshell
{
  /// The springs that hold the free rigid motions: a stiffness for each anchor.
  std::vector<double> spring_stiffnesses(const Shell &shell);

  /// The matrices of one cell.
  class CellIntegrals
  {
  public:
    struct Wanted
    {
      /// Without it only the compliance of the moment is computed.
      bool system = true;
      bool schur_approximation = false;
    };

    CellIntegrals(const MixedSpace &space, const Wanted &wanted);

    void compute(const Cell &cell);

    /// The cells on which `stiffness` is not empty.
    std::vector<Cell> cells_with_stiffness() const;

    CellUnknowns moment, membrane, primal;
    DenseMatrix moment_compliance, moment_coupling, membrane_compliance, membrane_coupling;
    DenseMatrix stiffness, schur_approximation;

  private:
    void tabulate();
    void add_price_of_p(const Mesh &finest);
    void add_springs(const Cell &cell, DenseMatrix &matrix) const;

    const MixedSpace &space;
    Wanted wanted;
    Shapes shapes;
    std::vector<Elasticity> stretching, bending;
    BendingTables bending_tables;
    DenseMatrix forces, strains;
    /// Each is one row, with the root of the stiffness in it.
    std::multimap<Cell, DenseMatrix> springs;
  };
} // namespace mixshell
