#include <base/distributed.h>
#include <solver/blocks.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Import.h>
#include <Epetra_Vector.h>

#include <cmath>

namespace mixshell
{
  namespace
  {
    std::vector<double>
    apply(const Epetra_CrsMatrix &matrix, const bool transposed, const ConstValues vector)
    {
      const Epetra_Map &target_map = transposed ? matrix.DomainMap() : matrix.RangeMap();
      std::vector<double> result(target_map.NumMyElements());
      if (matrix.NumGlobalNonzeros64() == 0)
        return result;
      const Epetra_Vector source(View, transposed ? matrix.RangeMap() : matrix.DomainMap(),
                                 const_cast<double *>(vector.data()));
      Epetra_Vector target(View, target_map, result.data());
      matrix.Multiply(transposed, source, target);
      return result;
    }

    /// The diagonal of Bᵀ diag(A)⁻¹ B.
    Epetra_Vector lumped_schur_diagonal(const Epetra_CrsMatrix &coupling,
                                        const std::vector<double> &compliance)
    {
      Epetra_Vector ghosted(coupling.ColMap());
      for (int row = 0; row < coupling.NumMyRows(); ++row)
      {
        int length = 0;
        double *values = nullptr;
        int *columns = nullptr;
        coupling.ExtractMyRowView(row, length, values, columns);
        for (int k = 0; k < length; ++k)
          ghosted[columns[k]] += values[k] * values[k] / compliance[row];
      }
      if (coupling.Importer() == nullptr)
        return ghosted;
      Epetra_Vector owned(coupling.DomainMap());
      owned.Export(ghosted, *coupling.Importer(), Add);
      return owned;
    }
  } // namespace

  int n_local_rows(const Epetra_CrsMatrix &matrix)
  {
    return matrix.NumMyRows();
  }

  std::vector<double> product(const Epetra_CrsMatrix &matrix, const ConstValues vector)
  {
    return apply(matrix, false, vector);
  }

  std::vector<double> transposed_product(const Epetra_CrsMatrix &matrix, const ConstValues vector)
  {
    return apply(matrix, true, vector);
  }

  std::vector<double> diagonal(const Epetra_CrsMatrix &matrix)
  {
    std::vector<double> result(matrix.NumMyRows());
    // A rank's own columns come first, which spares Epetra's search through global indices.
    for (int row = 0; row < matrix.NumMyRows(); ++row)
    {
      int length = 0;
      double *values = nullptr;
      int *columns = nullptr;
      matrix.ExtractMyRowView(row, length, values, columns);
      if (const int *const entry = std::lower_bound(columns, columns + length, row);
          entry != columns + length && *entry == row)
        result[row] = values[entry - columns];
    }
    return result;
  }

  Blocks::Blocks(const SaddlePointSystem &system) : system(system), starts{0}
  {
    for (const SaddlePointSystem::Stress &stress : system.stresses)
      starts.push_back(starts.back() + n_local_rows(*stress.compliance));
    starts.push_back(starts.back() + n_local_rows(*system.stiffness));
  }

  std::vector<double> Blocks::multiply(const ConstValues vector) const
  {
    std::vector<double> result(size());
    add_multiple(primal(result), -1, product(*system.stiffness, primal(vector)));
    for (std::size_t k = 0; k < system.stresses.size(); ++k)
    {
      const auto &[compliance, coupling] = system.stresses[k];
      add_multiple(part(k, result), 1, product(*compliance, part(k, vector)));
      add_multiple(part(k, result), -1, product(*coupling, primal(vector)));
      add_multiple(primal(result), -1, transposed_product(*coupling, part(k, vector)));
    }
    return result;
  }

  std::vector<double> Blocks::magnitudes() const
  {
    std::vector<double> result(size());
    add_multiple(primal(result), 1, diagonal(*system.stiffness));
    for (std::size_t k = 0; k < system.stresses.size(); ++k)
    {
      const std::vector<double> compliance = diagonal(*system.stresses[k].compliance);
      const Epetra_Vector lumped = lumped_schur_diagonal(*system.stresses[k].coupling, compliance);
      add_multiple(part(k, result), 1, compliance);
      add_multiple(primal(result), 1, {lumped.Values(), primal(result).size()});
    }
    for (double &value : result)
      value = value > 0 ? std::sqrt(value) : 1.;
    return result;
  }

  double Blocks::backward_error(const ConstValues solution, const ConstValues right_hand_side) const
  {
    const std::vector<double> scales = magnitudes();
    const std::vector<double> image = multiply(solution);
    double residual = 0;
    double reference = 0;
    for (std::size_t i = 0; i < size(); ++i)
    {
      residual += std::pow((right_hand_side[i] - image[i]) / scales[i], 2);
      reference +=
        std::pow(right_hand_side[i] / scales[i], 2) + std::pow(solution[i] * scales[i], 2);
    }
    residual = sum_over_ranks(residual, system.communicator);
    reference = sum_over_ranks(reference, system.communicator);
    return residual == 0 ? 0 : std::sqrt(residual / reference);
  }
} // namespace mixshell
