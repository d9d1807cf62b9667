#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace mixshell
{
  /**
   * Accepts the names that an earlier results.json or study.json lists under "files". Only those
   * may be removed: a file of the same name that the user put there is not ours.
   */
  std::function<bool(const std::string &)> listed_in(const std::filesystem::path &json_file);
} // namespace mixshell
