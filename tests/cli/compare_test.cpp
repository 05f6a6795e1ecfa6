#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/image/codecs.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;

class CompareCommand : public testing::Test {
 protected:
  CompareCommand() {
    Image image = plain_image(20, 10, {10, 20, 30, 255});
    for (const char* name :
         {"a.png", "a.tga", "old/same.png", "new/same.png", "old/in/b.png", "old/gone.png"}) {
      write_image(folder / name, image);
    }
    image.opaque = false;
    write_image(folder / "a-rgba.png", image);
    set_pixel(image, 4, 5, {10, 20, 35, 255});
    for (const char* name : {"b.png", "new/in/b.png"}) write_image(folder / name, image);
    write_image(folder / "wide.png", plain_image(21, 10, {10, 20, 30, 255}));
    folder.write("cut.png", file_text(folder / "a.png").substr(0, 50));
    std::string animated = file_text(folder / "a.png");
    folder.write("moving.png",
                 animated.insert(animated.rfind("IEND") - 4, std::string("\0\0\0\0fdAT\0\0\0\0", 12)));
    folder.write("lfs.png", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n");
    folder.write("empty/notes.txt", "");
  }

  ProgramResult compare(std::vector<std::string> words) const {
    words.insert(words.begin(), "compare");
    return run_tessera(words, folder.path());
  }

  TempFolder folder;
};

TEST_F(CompareCommand, ExitsWithTheVerdictAndSaysWhy) {
  struct Case {
    std::vector<std::string> words;
    int status;
    std::string says;
  };
  const std::vector<Case> cases{
      {{"a.png", "a-rgba.png"}, 0, "same"},
      {{"a.png", "a.tga"}, 0, "same"},
      {{"a.png", "b.png"}, 1, "1 pixel differs (0.50%) by up to 5 levels, within 1x1 at 4,5"},
      {{"a.png", "b.png", "--tolerance", "5"}, 0, "1 pixel differs"},
      {{"a.png", "b.png", "--threshold", "0.1"}, 0, "1 pixel differs"},
      {{"a.png", "b.png", "--max-pixels", "0.5%"}, 0, "1 pixel differs"},
      {{"a.png", "b.png", "--ignore", "0,0,1,1", "--ignore", "4,5,1,1"}, 0, "same"},
      {{"a.png", "wide.png", "--max-pixels", "100%"}, 1, "expected 20x10, got 21x10"},
      {{"a.png", "cut.png"}, 2, "cut.png: error: the PNG file is cut short"},
      {{"a.png", "moving.png"}, 2, "moving.png: error: an animated picture"},
      {{"lfs.png", "a.png"}, 2, "LFS"},
      {{"a.png", "absent.png"}, 2, "absent.png"},
      {{"old", "a.png"}, 2, "a file cannot be compared with a folder"},
      {{"empty", "empty"}, 2, "holds a picture"},
      {{"a.png", "b.png", "--threshold", "2"}, 2, "--threshold"},
      {{"a.png", "b.png", "--diff", "./b.png"}, 2, "would disturb the input"},
      {{"a.png", "b.png", "--junit", "a.png"}, 2, "would disturb the input"},
      {{"old", "new", "--junit", "old/same.png"}, 2, "would disturb the input"},
      {{"a.png", "b.png", "--diff", "d.gif"}, 2, "must end in"},
      {{"old", "new", "--diff", "new/diff"}, 2, "would disturb the input"}};
  for (const Case& one : cases) {
    const ProgramResult result = compare(one.words);
    EXPECT_EQ(result.status, one.status) << testing::PrintToString(one.words);
    EXPECT_THAT(one.status == 2 ? result.err : result.out, HasSubstr(one.says));
  }
}

TEST_F(CompareCommand, WritesJsonAndADifferencePicture) {
  const auto json = nlohmann::json::parse(compare({"a.png", "b.png", "--json", "--diff", "d/d.png"}).out);
  EXPECT_EQ(json["different_pixels"], 1);
  EXPECT_EQ(json["max_difference"], 5);
  EXPECT_NEAR(json["psnr"].get<double>(), 61.93, 0.01);  // 10·log10(255² · 600 / 25)
  EXPECT_EQ(pixel_of(read_image(folder / "d/d.png"), 4, 5), (Rgba{255, 0, 0, 255}));
}

TEST_F(CompareCommand, PairsFoldersByPathAndLeavesItsOwnReportOut) {
  for (int round = 0; round < 2; ++round) {
    const ProgramResult result =
        compare({"old", "new/", "--report", "new/report", "--diff", "d", "--junit", "j.xml"});
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.out, HasSubstr("gone.png: only in old"));
    EXPECT_THAT(result.out, HasSubstr("3 pictures: 1 different, 1 missing, 1 same"));
  }
  EXPECT_TRUE(std::filesystem::exists(folder / "d/in/b.png"));
  EXPECT_FALSE(std::filesystem::exists(folder / "d/same.png"));
  EXPECT_THAT(file_text(folder / "j.xml"), HasSubstr(R"(tests="3" failures="2")"));
}

TEST_F(CompareCommand, AFormatThatItCannotReadPassesOnlyWithEqualBytes) {
  for (const std::string extension : {"gif", "exr", "pfm", "npy"}) {
    const std::string pass = "pass." + extension;
    for (const std::string side : {"/a/", "/b/"}) {
      const std::string in = extension + side;
      std::filesystem::create_directories(folder / in);
      std::filesystem::copy_file(folder / "a.png", folder / in / "color.png");
      folder.write(in + pass, "one");
    }
    EXPECT_EQ(compare({extension + "/a", extension + "/b"}).status, 0) << extension;
    folder.write((std::filesystem::path(extension) / "b" / pass).string(), "two");
    EXPECT_EQ(compare({extension + "/a", extension + "/b"}).status, 2) << extension;
  }
}

TEST_F(CompareCommand, FollowsLinksToFoldersButNotLoops) {
  for (const std::string side : {"old", "new"}) {
    std::filesystem::create_directories(folder / "linked" / side);
    std::filesystem::create_symlink(folder / side / "in", folder / "linked" / side / "sub");
    std::filesystem::create_symlink("..", folder / side / "in/up");
    std::filesystem::create_symlink(folder / "linked" / side, folder / side / "in/back");
  }
  EXPECT_THAT(compare({"linked/old", "linked/new"}).out, HasSubstr("1 picture: 1 different"));
  const std::string picture = file_text(folder / "old/in/b.png");
  EXPECT_THAT(compare({"linked/old", "linked/new", "--junit", "old/in/b.png"}).err,
              HasSubstr("would overwrite"));
  EXPECT_EQ(file_text(folder / "old/in/b.png"), picture);
}

TEST_F(CompareCommand, JunitOnStdoutAddsToALog) {
  folder.write("log", "earlier\n");
  run_program({"sh", "-c", R"({ "$0" compare a.png a.png --junit /dev/stdout; echo later; } >>log)",
               tessera_program()},
              folder.path());
  EXPECT_THAT(file_text(folder / "log"), testing::MatchesRegex("earlier\nsame.*</testsuites>\nlater\n"));
}

TEST_F(CompareCommand, OneUnreadableFileDoesNotStopTheRest) {
  folder.write("new/same.png", "no picture");
  const ProgramResult result = compare({"old", "new"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.out, HasSubstr("1 error, 1 different, 1 missing"));
}

}  // namespace
}  // namespace tessera
