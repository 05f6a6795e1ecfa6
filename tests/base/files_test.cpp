#include <gmock/gmock.h>
#include <sys/stat.h>

#include <thread>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/system/pending_file.hpp"
#include "tessera/error.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

constexpr std::array kStagings{PendingFile::Staging::kNamelessIfPossible, PendingFile::Staging::kDraft};

TEST(ReadFile, GivesEveryByteOfEmptySmallAndLargeFiles) {
  const TempFolder folder;
  for (const std::size_t size : {0, 5, 9'000'001}) {
    std::string content(size, '\0');
    for (std::size_t i = 0; i < size; ++i) content[i] = static_cast<char>(i % 251);
    EXPECT_TRUE(read_file(folder.write("file", content)).view == content) << size;
    std::string pieces;
    read_in_pieces(folder / "file", [&](std::string_view piece) { pieces += piece; });
    EXPECT_TRUE(pieces == content) << size;
  }
}

TEST(ReadFile, OutlivesASaveInPlace) {
  const TempFolder folder;
  const std::string content(2'000'000, 'x');
  const Bytes bytes = read_file(folder.write("file", content));
  const auto cut_short = [&](std::string_view) { std::filesystem::resize_file(folder / "file", 0); };
  EXPECT_THAT([&] { read_in_pieces(folder / "file", cut_short); },
              ThrowsMessage<Error>(HasSubstr("cut short")));
  EXPECT_TRUE(bytes.view == content);
}

TEST(ReadFile, NamesTheFileAndTheCause) {
  const TempFolder folder;
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  std::filesystem::resize_file(folder.write("huge", ""), limits::kFileBytes + 1);
  folder.write("pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n");
  const std::vector<std::pair<std::filesystem::path, std::string>> cases{
      {folder / "missing", "No such file"}, {folder.path(), "a folder"},
      {folder / "pipe", "a pipe"},          {"/dev/zero", "a device"},
      {folder / "huge", "limit"},           {folder / "pointer", "Git LFS"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { read_file(each.first); },
                ThrowsMessage<Error>(AllOf(HasSubstr(each.first.string()), HasSubstr(each.second))));
  }
}

TEST(PendingFile, AppearsOnlyWhenCommitted) {
  for (const auto staging : kStagings) {
    const TempFolder folder;
    for (const std::string content : {"first", "2nd"}) {
      const std::string before = file_text(folder / "new/file");
      PendingFile(folder / "new/file", staging).write("abandoned");
      PendingFile file(folder / "new/file", staging);
      file.write(content);
      EXPECT_EQ(file_text(folder / "new/file"), before);
      file.commit();
      EXPECT_EQ(file_text(folder / "new/file"), content);
      EXPECT_THAT(files_below(folder.path()), ElementsAre("new/file"));
    }
    PendingFile(folder / "other/file", staging).write("abandoned");
    EXPECT_THAT(files_below(folder / "other"), IsEmpty());
  }
}

TEST(PendingFile, TakesOverTheDraftOfAKilledWriter) {
  for (const auto staging : kStagings) {
    const TempFolder folder;
    folder.write("file", "old");
    folder.write(".file.tessera-draft", "left behind");
    PendingFile file(folder / "file", staging);
    file.write("new");
    file.commit();
    EXPECT_EQ(file_text(folder / "file"), "new");
    EXPECT_THAT(files_below(folder.path()), ElementsAre("file"));
  }
}

TEST(PendingFile, RivalWritersLeaveOneWholeFile) {
  for (const auto staging : kStagings) {
    const TempFolder folder;
    const auto write_often = [&](char letter) {
      for (int i = 0; i < 30; ++i) {
        PendingFile file(folder / "file", staging);
        file.write(std::string(1000, letter));
        file.commit();
        EXPECT_THAT(file_text(folder / "file"),
                    testing::AnyOf(std::string(1000, 'a'), std::string(1000, 'b')));
      }
    };
    std::thread rival(write_often, 'a');
    write_often('b');
    rival.join();
    EXPECT_THAT(files_below(folder.path()), ElementsAre("file"));
  }
}

TEST(WriteFile, KeepsLinksAndPermissions) {
  const TempFolder folder;
  const auto private_file = std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
  std::filesystem::permissions(folder.write("real", "old"), private_file);
  std::filesystem::create_symlink("real", folder / "link");
  write_file(folder / "link", "new");
  EXPECT_TRUE(std::filesystem::is_symlink(folder / "link"));
  EXPECT_EQ(file_text(folder / "real"), "new");
  EXPECT_EQ(std::filesystem::status(folder / "real").permissions(), private_file);
}

TEST(WriteFile, WritesIntoAPipeWithoutReplacingIt) {
  const TempFolder folder;
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  RunningProgram reader({"cat", "pipe"}, folder.path());
  write_file(folder / "pipe", "through");
  ASSERT_TRUE(std::filesystem::is_fifo(folder / "pipe"));
  EXPECT_EQ(reader.wait().out, "through");
}

TEST(WriteFile, ReplacesAFileWithTheLongestName) {
  const TempFolder folder;
  const std::filesystem::path file = folder.write(std::string(255, 'n'), "old");
  write_file(file, "new");
  EXPECT_EQ(file_text(file), "new");
}

}  // namespace
}  // namespace tessera
