#include <base/distributed.h>
#include <solver/v_cycle.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Ifpack_AdditiveSchwarz.h>
#include <Ifpack_ILU.h>
#include <Teuchos_ParameterList.hpp>

#include <cmath>
#include <random>

namespace mixshell
{
  namespace
  {
    /// Without overlap, the cuts between two ranks alone cost half as many iterations again.
    std::shared_ptr<Ifpack_Preconditioner> incomplete_factors(const Epetra_CrsMatrix &matrix,
                                                              const double shift)
    {
      auto *const source = const_cast<Epetra_CrsMatrix *>(&matrix);
      std::shared_ptr<Ifpack_Preconditioner> factors;
      if (matrix.Comm().NumProc() == 1)
        factors = std::make_shared<Ifpack_ILU>(source);
      else
        factors = std::make_shared<Ifpack_AdditiveSchwarz<Ifpack_ILU>>(source, 1);

      Teuchos::ParameterList parameters;
      parameters.set("fact: level-of-fill", 0);
      parameters.set("fact: relative threshold", 1 + shift);
      parameters.set("schwarz: compute condest", false);
      factors->SetParameters(parameters);
      factors->Initialize();
      factors->Compute();
      return factors;
    }
  } // namespace

  Smoother::Smoother(Matrix source, const double shift)
    : matrix(std::move(source))
    , diagonal_shift(shift)
  {
    for (; diagonal_shift < 2; diagonal_shift = std::max(3 * diagonal_shift, 0.01))
    {
      factors.reset();
      factors = incomplete_factors(*matrix, diagonal_shift);
      const double largest = largest_eigenvalue();
      if (largest > 0 && largest < 2)
      {
        damping = std::min(1., 1.7 / largest);
        return;
      }
    }
    throw ComputationError(
      "An incomplete factorisation is unstable. Use the block or the direct solver.");
  }

  double Smoother::largest_eigenvalue() const
  {
    MPI_Comm communicator = dynamic_cast<const Epetra_MpiComm &>(matrix->Comm()).Comm();
    std::minstd_rand generator(rank_in(communicator) + 1);
    std::vector<double> vector = diagonal(*matrix);
    for (double &value : vector)
      value = std::uniform_real_distribution(-1., 1.)(generator) / std::sqrt(value);
    double estimate = 1;
    for (unsigned int step = 0; step < 6; ++step)
    {
      const std::vector<double> image = product(*matrix, vector);
      const double energy = dot(image, vector, communicator);
      vector = apply(image);
      estimate = dot(image, vector, communicator) / energy;
      if (!(estimate > 0))
        break;
    }
    return estimate;
  }

  std::vector<double> Smoother::apply(const ConstValues residual) const
  {
    std::vector<double> correction(residual.size());
    Epetra_Vector target(View, matrix->RowMap(), correction.data());
    factors->ApplyInverse(
      Epetra_Vector(View, matrix->RowMap(), const_cast<double *>(residual.data())), target);
    target.Scale(damping);
    return correction;
  }

  VCycle::VCycle(std::vector<Matrix> all_matrices,
                 std::vector<Matrix> all_prolongations,
                 const double shift)
    : matrices(std::move(all_matrices))
    , prolongations(std::move(all_prolongations))
    , coarsest(*matrices.back(), {})
  {
    // The shift that is needed is found on the coarse levels, where trying is cheap.
    for (auto matrix = matrices.rbegin() + 1; matrix != matrices.rend(); ++matrix)
      smoothers.insert(smoothers.begin(),
                       Smoother(*matrix, smoothers.empty() ? shift : smoothers.front().shift()));
  }

  std::vector<double> VCycle::apply(const ConstValues residual, const std::size_t level) const
  {
    if (level == smoothers.size())
      return coarsest.solve(residual);

    std::vector<double> correction = smoothers[level].apply(residual);
    const auto rest = [&]
    {
      std::vector<double> result(residual.begin(), residual.end());
      add_multiple(result, -1, product(*matrices[level], correction));
      return result;
    };
    const Epetra_CrsMatrix &prolongation = *prolongations[level];
    add_multiple(correction, 1,
                 product(prolongation, apply(transposed_product(prolongation, rest()), level + 1)));
    add_multiple(correction, 1, smoothers[level].apply(rest()));
    return correction;
  }
} // namespace mixshell
