#pragma once

#include <formulation/force_vector.h>

#include <functional>
#include <vector>

namespace mixshell
{
  /**
   * Springs make the matrix K of a shell with free rigid motions invertible: K' = K + Pᵀ k P. This
   * class takes them out again, and demands Wᵀu = 0 instead, where W holds the weighted motions.
   * With V = [Pᵀ, W] the answer is u = K'⁻¹(f − V y), where (VᵀK'⁻¹V − diag(1/k, 0)) y = VᵀK'⁻¹f.
   * It is exact also where the splines hold a rigid motion only nearly. All calls are collective.
   */
  class SpringRelease
  {
  public:
    /// Takes a whole right-hand side.
    using Solve = std::function<std::vector<double>(const std::vector<double> &)>;

    /// The motions are weighted with the area, or with the mass.
    SpringRelease(const MixedSpace &space, bool with_mass);

    /// Solves once for each column of V.
    void prepare(const Solve &solve);

    bool is_prepared() const { return responses.size() == columns.size(); }

    /// Corrects a solution with springs, and adds the forces −V y that do so to @p forces, if
    /// given.
    void release(std::vector<double> &solution,
                 double inhomogeneity,
                 ForceVector *forces = nullptr) const;

    /// What the number of negative eigenvalues of K' changes by.
    long change_of_inertia() const;

    std::vector<double> spring_forces(const std::vector<double> &solution) const;

    double spring_energy(const std::vector<double> &solution) const;

    /// Does what release() would, without a solve, if the springs carry no force.
    void subtract_rigid_motions(std::vector<double> &solution) const;

  private:
    std::vector<double> products(const std::vector<double> &solution, double inhomogeneity) const;

    const MixedSpace &space;
    std::vector<double> stiffnesses;
    std::vector<ForceVector> columns;
    std::vector<std::vector<double>> responses;
    std::vector<double> scales;
    EigenDecomposition border;
  };

  /// The right-hand side for forces on the primal unknowns.
  std::vector<double> right_hand_side_for(const MixedSpace &space, std::span<const double> forces);
} // namespace mixshell
