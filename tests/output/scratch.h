#pragma once

#include <gtest/gtest.h>

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <string>

/// Gives a test an empty directory.
class WithScratch : public testing::Test
{
protected:
  using Contents = std::map<std::string, std::string>;

  WithScratch() { std::filesystem::create_directories(scratch); }

  ~WithScratch() override { std::filesystem::remove_all(scratch); }

  void put(const std::string &name, const std::string &content) const
  {
    std::ofstream(scratch / name) << content;
  }

  /// All that is in the directory, hidden or not. A folder's content is "/".
  Contents contents() const
  {
    Contents all;
    for (const auto &entry : std::filesystem::recursive_directory_iterator(scratch))
    {
      std::string &content = all[entry.path().lexically_relative(scratch)] = "/";
      if (std::ifstream file(entry.path()); entry.is_regular_file())
        content.assign(std::istreambuf_iterator<char>(file), {});
    }
    return all;
  }

  const std::filesystem::path scratch =
    std::filesystem::temp_directory_path() / ("mixshell-test-" + std::to_string(getpid()));
};
