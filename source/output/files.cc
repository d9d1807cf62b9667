#include <output/files.h>

#include <base/errors.h>

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <utility>

namespace mixshell
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr std::string_view stage_prefix = ".mixshell-unfinished-";

    std::string system_message()
    {
      return std::generic_category().message(errno == 0 ? EIO : errno);
    }

    InputError unusable(const fs::path &directory, const std::string &reason)
    {
      return {directory.string(), "The results cannot be written here: " + reason + ".",
              "Choose another output directory."};
    }

    /// Whether this is the stage of a run that was killed, and not that of one still at work.
    bool is_abandoned(const fs::path &path)
    {
      std::error_code error;
      return path.filename().string().starts_with(stage_prefix) &&
             fs::last_write_time(path, error) <
               fs::file_time_type::clock::now() - std::chrono::hours(24);
    }

    std::vector<fs::path> entries_of(const fs::path &directory)
    {
      return {fs::directory_iterator(directory), fs::directory_iterator()};
    }

    void on_all_ranks(MPI_Comm communicator, const std::function<void()> &action)
    {
      if (communicator == MPI_COMM_NULL)
        action();
      else
        collectively(communicator, action);
    }
  } // namespace

  void write_whole_file(const fs::path &file, const std::string_view content)
  {
    StagedFiles files(file.has_parent_path() ? file.parent_path() : ".", MPI_COMM_NULL);
    files.write(file.filename(), content);
    files.commit([](const std::string &) { return false; });
  }

  void check_output_directory(const fs::path &directory)
  {
    if (directory.empty())
      throw InputError("", "The output directory has no name.",
                       "Give it one, or \".\" for the current directory.");
    std::error_code error;
    fs::path existing = fs::absolute(directory);
    while (!fs::exists(fs::symlink_status(existing, error)) && existing.has_relative_path())
    {
      if (error == std::errc::filename_too_long)
        throw unusable(directory, error.message());
      existing = existing.parent_path();
    }
    if (!fs::is_directory(existing, error))
      throw unusable(directory, existing.string() + " is not a directory");
    if (access(existing.c_str(), W_OK | X_OK) != 0)
      throw unusable(directory, system_message());
  }

  StagedFiles::StagedFiles(fs::path directory, MPI_Comm communicator)
    : directory(std::move(directory))
    , communicator(communicator)
  {
    int rank = 0;
    if (communicator != MPI_COMM_NULL)
      MPI_Comm_rank(communicator, &rank);
    is_first_rank = rank == 0;

    std::string name = (this->directory / stage_prefix).string() + "XXXXXX";
    const auto make_stage = [&]
    {
      if (!is_first_rank)
        return;
      check_output_directory(this->directory);
      std::error_code error;
      for (fs::path path = this->directory; !path.empty() && !fs::exists(path, error);
           path = path.parent_path())
        new_directories.push_back(path);
      fs::create_directories(this->directory, error);
      if (error || mkdtemp(name.data()) == nullptr)
      {
        const std::string reason = error ? error.message() : system_message();
        discard();
        throw unusable(this->directory, reason);
      }
    };
    on_all_ranks(communicator, make_stage);
    if (communicator != MPI_COMM_NULL)
      MPI_Bcast(name.data(), static_cast<int>(name.size()), MPI_CHAR, 0, communicator);
    stage = name;
  }

  StagedFiles::~StagedFiles()
  {
    if (is_first_rank)
      discard();
  }

  void StagedFiles::discard() noexcept
  {
    std::error_code ignored;
    if (!stage.empty())
      fs::remove_all(stage, ignored);
    for (const fs::path &path : new_directories)
      rmdir(path.c_str());
  }

  void StagedFiles::write(const std::string &name, const std::string_view content) const
  {
    write(name, [&](std::ostream &out) { out << content; });
  }

  void StagedFiles::write(const std::string &name,
                          const std::function<void(std::ostream &)> &fill) const
  {
    errno = 0;
    std::ofstream out(stage / name, std::ios::binary);
    if (out)
      fill(out);
    out.close();
    if (!out)
      throw ComputationError((directory / name).string() + " could not be written: " +
                             system_message() + ". Earlier results are unchanged.");
  }

  void StagedFiles::commit(const std::function<bool(const std::string &)> &is_stale)
  {
    const auto move_into_place = [&]
    {
      if (!is_first_rank)
        return;
      std::vector<fs::path> files = entries_of(stage);
      std::ranges::partition(files,
                             [](const fs::path &file) { return file.extension() != ".json"; });

      // All that can be foreseen to fail is found before the first file is touched.
      for (const fs::path &file : files)
        if (fs::is_directory(fs::symlink_status(directory / file.filename())))
          throw unusable(directory, file.filename().string() + " is a directory");

      std::error_code ignored;
      for (const fs::path &old : entries_of(directory))
        if (is_abandoned(old))
          fs::remove_all(old, ignored);
        else if (is_stale(old.filename()) && !fs::exists(stage / old.filename()))
          unlink(old.c_str());
      for (const fs::path &file : files)
        fs::rename(file, directory / file.filename());
      new_directories.clear();
    };
    // The first call waits until every rank has written its files.
    on_all_ranks(communicator, [] {});
    on_all_ranks(communicator, move_into_place);
  }
} // namespace mixshell
