#pragma once

#include <mpi.h>

#include <functional>
#include <iosfwd>
#include <set>
#include <string>

namespace mixshell
{
  /// The program's terminal: results on one stream and messages on another, from the first rank.
  class Console
  {
  public:
    Console(std::ostream &results, std::ostream &messages, MPI_Comm communicator);

    void print(const std::string &text);

    void progress(const std::string &line);

    /// A study would repeat a warning for each run, so each is given only once.
    void warn(const std::string &text);

    /// The same for what needs no action. It counts as progress.
    void notify(const std::string &text);

    void error(const std::string &text);

    MPI_Comm communicator;
    bool is_first_rank;
    bool shows_progress = true;
    /// Is told of each warning, once.
    std::function<void(const std::string &)> on_warning;

  private:
    void say(const std::string &line);

    std::ostream &results;
    std::ostream &messages;
    std::set<std::string> said;
  };
} // namespace mixshell
