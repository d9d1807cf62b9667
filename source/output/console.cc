#include <base/distributed.h>
#include <output/console.h>

#include <ostream>

namespace mixshell
{
  Console::Console(std::ostream &results, std::ostream &messages, MPI_Comm communicator)
    : communicator(communicator)
    , is_first_rank(rank_in(communicator) == 0)
    , results(results)
    , messages(messages)
  {
  }

  void Console::print(const std::string &text)
  {
    if (is_first_rank)
      results << text << std::flush;
  }

  void Console::progress(const std::string &line)
  {
    if (shows_progress)
      say(line);
  }

  void Console::warn(const std::string &text)
  {
    if (!said.insert(text).second)
      return;
    say("Warning: " + text);
    if (on_warning)
      on_warning(text);
  }

  void Console::notify(const std::string &text)
  {
    if (said.insert(text).second)
      progress("Notice: " + text);
  }

  void Console::error(const std::string &text)
  {
    say("Error: " + text);
  }

  void Console::say(const std::string &line)
  {
    if (is_first_rank)
      messages << line + '\n' << std::flush;
  }
} // namespace mixshell
