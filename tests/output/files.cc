#include <mixshell/base/exceptions.h>

#include <output/files.h>
#include <output/scratch.h>

#include <chrono>

using namespace mixshell;

namespace
{
  using Files = WithScratch;

  bool all_are_stale(const std::string & /*name*/)
  {
    return true;
  }
} // namespace

TEST_F(Files, AppearOnlyAtTheCommit)
{
  put("a", "old");
  put("stale", "old");
  put("notes", "mine");
  {
    StagedFiles files(scratch, MPI_COMM_WORLD);
    files.write("a", "new");
    files.write("b", [](std::ostream &out) { out << 1 << 2; });
    EXPECT_EQ(contents()["a"], "old");
    EXPECT_FALSE(contents().contains("b"));
    files.commit([](const std::string &name) { return name != "notes"; });
  }
  EXPECT_EQ(contents(), (Contents{{"a", "new"}, {"b", "12"}, {"notes", "mine"}}));
}

TEST_F(Files, LeaveNoTraceWithoutACommit)
{
  put("a", "old");
  StagedFiles(scratch, MPI_COMM_WORLD).write("a", "new");
  StagedFiles(scratch / "x" / "y" / "", MPI_COMM_WORLD).write("a", "new");
  EXPECT_EQ(contents(), (Contents{{"a", "old"}}));
}

TEST_F(Files, ReportAFailedWrite)
{
  const StagedFiles files(scratch, MPI_COMM_WORLD);
  EXPECT_THROW(files.write("a", [](std::ostream &out) { out.setstate(std::ios::badbit); }),
               ComputationError);
}

TEST_F(Files, ReplaceNothingIfOneIsBlocked)
{
  put("a", "old");
  put("stale", "old");
  std::filesystem::create_directory(scratch / "b");
  const Contents before = contents();
  {
    StagedFiles files(scratch, MPI_COMM_WORLD);
    for (const char *const name : {"a", "b", "c"})
      files.write(name, "new");
    EXPECT_THROW(files.commit(all_are_stale), InputError);
  }
  EXPECT_EQ(contents(), before);
}

TEST_F(Files, ClearAwayOnlyOldStages)
{
  const StagedFiles running(scratch, MPI_COMM_WORLD);
  const auto killed = scratch / ".mixshell-unfinished-killed";
  std::filesystem::create_directory(killed);
  std::filesystem::last_write_time(killed,
                                   std::filesystem::last_write_time(killed) - std::chrono::days(2));
  write_whole_file(scratch / "a", "new");
  EXPECT_FALSE(std::filesystem::exists(killed));
  EXPECT_NO_THROW(running.write("b", "new"));
  EXPECT_EQ(contents()["a"], "new");
}

TEST_F(Files, NeedAPlaceForADirectory)
{
  put("file", "");
  std::filesystem::create_symlink(scratch / "nowhere", scratch / "link");
  for (const std::string &name : {std::string("file"), {"file/x"}, {"link"}, std::string(300, 'x')})
    EXPECT_THROW(check_output_directory(scratch / name), InputError) << name;
  EXPECT_THROW(check_output_directory(""), InputError);
  check_output_directory(scratch / "x" / "y");
  EXPECT_FALSE(std::filesystem::exists(scratch / "x"));
}
