#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

/// A temporary file with the given bytes.
struct ScratchFile
{
  explicit ScratchFile(const std::string &bytes, const std::string &ending = ".txt")
  {
    static unsigned int count = 0;
    path = std::filesystem::temp_directory_path() /
           ("mixshell-" + std::to_string(getpid()) + "-" + std::to_string(count++) + ending);
    std::ofstream(path, std::ios::binary) << bytes;
  }

  ScratchFile(const ScratchFile &) = delete;
  ScratchFile &operator=(const ScratchFile &) = delete;

  ~ScratchFile() { std::filesystem::remove(path); }

  std::filesystem::path path;
};

/// Latin-1 text as UTF-16.
inline std::string as_utf16(const std::string &text, const bool big_endian, const bool with_mark)
{
  std::string bytes = with_mark ? (big_endian ? "\xfe\xff" : "\xff\xfe") : "";
  for (const char c : text)
    bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}
