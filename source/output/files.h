#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

namespace mixshell
{
  /// Replaces @p file in one step, so that it is never seen half written. For one rank.
  void write_whole_file(const std::filesystem::path &file, std::string_view content);

  /// Throws InputError if results could not be put into @p directory. Makes nothing. For one rank.
  void check_output_directory(const std::filesystem::path &directory);

  /**
   * Files that appear in a directory together or not at all. They are gathered in a hidden folder
   * inside it. Every rank must construct and commit; any rank may write. With MPI_COMM_NULL the
   * caller works alone, and MPI need not be running.
   */
  class StagedFiles
  {
  public:
    StagedFiles(std::filesystem::path directory, MPI_Comm communicator);

    /// Without a commit, leaves the directory as it was found.
    ~StagedFiles();

    StagedFiles(const StagedFiles &) = delete;
    StagedFiles &operator=(const StagedFiles &) = delete;

    void write(const std::string &name, std::string_view content) const;

    void write(const std::string &name, const std::function<void(std::ostream &)> &fill) const;

    /**
     * Moves the files into place, and removes the others whose names @p is_stale accepts. JSON
     * files go last, because scripts wait for them.
     */
    void commit(const std::function<bool(const std::string &)> &is_stale);

  private:
    void discard() noexcept;

    std::filesystem::path directory;
    std::filesystem::path stage;
    MPI_Comm communicator;
    bool is_first_rank = false;
    /// Those that had to be made, the innermost first.
    std::vector<std::filesystem::path> new_directories;
  };
} // namespace mixshell
