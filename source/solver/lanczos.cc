#include <base/distributed.h>
#include <solver/lanczos.h>

#include <arpack/parpack.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace mixshell
{
  Lanczos::Lanczos(MPI_Comm communicator,
                   const std::size_t n_local,
                   const std::size_t dimension,
                   Operator pencil,
                   Operator inverse_stiffness)
    : communicator(communicator)
    , n_local(n_local)
    , dimension(dimension)
    , pencil(std::move(pencil))
    , inverse_stiffness(std::move(inverse_stiffness))
    , generator(rank_in(communicator) + 1)
  {
    const std::vector<double> forces = this->pencil(random_vector(n_local));
    const std::vector<double> first = this->inverse_stiffness(forces);
    const std::vector<double> next_forces = this->pencil(first);
    typical_value = std::sqrt(dot(next_forces, this->inverse_stiffness(next_forces), communicator) /
                              dot(first, forces, communicator));
  }

  std::vector<double> Lanczos::random_vector(const std::size_t size)
  {
    std::vector<double> vector(size);
    std::ranges::generate(vector,
                          [&] { return std::uniform_real_distribution(-1., 1.)(generator); });
    return vector;
  }

  void Lanczos::apply_operator(const ConstValues source, const Values target) const
  {
    std::vector<double> forces(n_local);
    add_multiple(forces, 1 / typical_value, pencil(source.first(n_local)));
    std::ranges::copy(inverse_stiffness(forces), target.begin());
    std::ranges::copy(forces, target.subspan(n_local).begin());
    target.back() = 0;
    // One run finds one copy of a multiple eigenvalue. The next run must not see that one again.
    for (const Pair &pair : found)
      add_multiple(
        target,
        -dot(target.first(n_local), ConstValues(pair.vector).subspan(n_local), communicator),
        pair.vector);
  }

  void Lanczos::apply_metric(const ConstValues source, const Values target) const
  {
    for (std::size_t i = 0; i < n_local; ++i)
    {
      target[i] = source[n_local + i] / 2;
      target[n_local + i] = source[i] / 2;
    }
    target.back() = 0;
  }

  bool Lanczos::find(const unsigned int n_wanted, const Effort &effort)
  {
    const int n_left = static_cast<int>(dimension - found.size());
    const int n_values = std::min(static_cast<int>(n_wanted), n_left - 1);
    const int n_vectors = std::min(2 * n_values + 16, n_left);
    if (n_values < 1)
      return false;

    // ARPACK takes no rank without entries, so each has a spare one.
    const int size = 2 * static_cast<int>(n_local) + 1;
    const int n_work = n_vectors * (n_vectors + 8);
    std::vector<double> start = random_vector(size);
    std::vector<double> basis(std::size_t{1} * size * n_vectors);
    std::vector<double> vectors(std::size_t{3} * size);
    std::vector<double> work(n_work);

    // Mode 3 is that for an operator which is symmetric in a product of its own.
    std::array<int, 11> settings = {1, 0, effort.n_restarts, 1, 0, 0, 3};
    std::array<int, 14> pointers = {};
    const auto vector = [&](const unsigned int k)
    { return Values(vectors).subspan(pointers[k] - 1, size); };
    const MPI_Fint handle = MPI_Comm_c2f(communicator);
    constexpr int finished = 99;
    int status = 1;
    for (int request = 0; request != finished;)
    {
      pdsaupd_c(handle, &request, "G", size, "LA", n_values, effort.tolerance, start.data(),
                n_vectors, basis.data(), size, settings.data(), pointers.data(), vectors.data(),
                work.data(), n_work, &status);
      if (request == 2)
        apply_metric(vector(0), vector(1));
      else if (request != finished)
        apply_operator(vector(0), vector(1));
    }
    const int n_converged = settings[4];
    if (status < 0 || n_converged == 0)
      return false;

    std::vector<int> selection(n_vectors);
    std::vector<double> inverses(n_vectors);
    pdseupd_c(handle, 1, "A", selection.data(), inverses.data(), basis.data(), size, 0., "G", size,
              "LA", n_values, effort.tolerance, start.data(), n_vectors, basis.data(), size,
              settings.data(), pointers.data(), vectors.data(), work.data(), n_work, &status);
    if (status != 0)
      throw ComputationError(fmt::format("ARPACK failed with the error {}.", status));
    for (int k = 0; k < n_converged; ++k)
    {
      const ConstValues pair = ConstValues(basis).subspan(std::size_t{1} * k * size, 2 * n_local);
      found.push_back({typical_value / inverses[k], {pair.begin(), pair.end()}});
    }
    std::ranges::sort(found, std::greater(), &Pair::value);
    return n_converged >= n_values;
  }
} // namespace mixshell
