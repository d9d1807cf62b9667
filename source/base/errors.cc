#include <base/distributed.h>
#include <base/errors.h>

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <new>

namespace mixshell
{
  namespace
  {
    void broadcast(std::string &text, const int root, MPI_Comm communicator)
    {
      int length = static_cast<int>(text.size());
      MPI_Bcast(&length, 1, MPI_INT, root, communicator);
      text.resize(length);
      MPI_Bcast(text.data(), length, MPI_CHAR, root, communicator);
    }
  } // namespace

  std::string to_text(const dealii::Tensor<1, 3> &vector)
  {
    const double noise = 1e-10 * vector.norm();
    const auto clean = [&](const unsigned int i)
    { return std::abs(vector[i]) <= noise && std::isfinite(noise) ? 0. : vector[i]; };
    return fmt::format("({:.7g}, {:.7g}, {:.7g})", clean(0), clean(1), clean(2));
  }

  void collectively(MPI_Comm communicator, const std::function<void()> &action)
  {
    std::string kind;
    std::string place;
    std::string cause;
    std::string remedy;
    try
    {
      action();
    }
    catch (const InputError &error)
    {
      kind = "input";
      place = error.place;
      cause = error.cause;
      remedy = error.remedy;
    }
    catch (const std::bad_alloc &)
    {
      kind = "computation";
      cause = "The memory ran out. Use fewer elements, the multigrid solver or more machines.";
    }
    catch (const std::exception &error)
    {
      kind = "computation";
      cause = error.what();
    }

    const int n_ranks = n_ranks_in(communicator);
    int first_failed = kind.empty() ? n_ranks : rank_in(communicator);
    MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, communicator);
    if (first_failed == n_ranks)
      return;

    for (std::string *text : {&kind, &place, &cause, &remedy})
      broadcast(*text, first_failed, communicator);
    if (kind == "input")
      throw InputError(place, cause, remedy);
    throw ComputationError(cause);
  }
} // namespace mixshell
