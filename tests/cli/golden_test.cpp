#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>

#include "core/image/codecs.hpp"
#include "core/render/renderer.hpp"
#include "tests/cli/golden_fixture.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

TEST_F(GoldenCommand, FailsUntilThePicturesAreStored) {
  const ProgramResult before = golden("check");
  EXPECT_EQ(before.status, 1);
  EXPECT_THAT(before.out, HasSubstr("4 pictures: 4 missing"));
  EXPECT_FALSE(std::filesystem::exists(folder / "golden"));

  EXPECT_EQ(golden("update").status, 0);
  EXPECT_THAT(stored(), ElementsAre("in side/it's/0000.png", "in side/it's/0004.png", "in side/it's/0008.png",
                                    "still.png"));
  EXPECT_EQ(pixel_of(read_image(folder / "golden/still.png"), 2, 3), (Rgba{128, 0, 0, 255}));
  const ProgramResult after = golden("check");
  EXPECT_EQ(after.status, 0);
  EXPECT_EQ(after.out, "4 pictures: 4 same\n");
}

TEST_F(GoldenCommand, AFailureSaysWhereAndGivesACommandThatAcceptsIt) {
  golden("update", {"scenes", "--size", "40x20"});
  write_scene("in side/it's.json", "#008100", R"("animation": {"frames": 9},)");
  const ProgramResult result = golden(
      "check", {"scenes", "--size", "40x20", "--report", "report", "--junit", "junit.xml", "--diff", "diff"});
  EXPECT_EQ(result.status, 1);
  const std::string line = result.out.substr(0, result.out.find('\n'));
  EXPECT_THAT(line, HasSubstr("it's/0000.png: 64 pixels differ (8.00%) by up to 1 level, within 8x8 at 4,6"));
  EXPECT_THAT(file_text(folder / "junit.xml"), HasSubstr(R"(tests="4" failures="3")"));
  EXPECT_THAT(file_text(folder / "report/index.html"), HasSubstr("golden update"));
  EXPECT_TRUE(std::filesystem::exists(folder / "diff/in side/it's/0004.png"));

  const std::string command = line.substr(line.find("to accept: ") + 11);
  EXPECT_EQ(run_program({"sh", "-c", command}, folder.path()).out.substr(0, 7), "updated");
  EXPECT_EQ(golden("check", {"scenes", "--size", "40x20"}).out, "4 pictures: 4 same\n");
}

TEST_F(GoldenCommand, UpdateTouchesOnlyPicturesWhosePixelsChanged) {
  golden("update");
  Image image = read_image(folder / "golden/still.png");
  image.opaque = false;
  image.render_revision = 0;
  write_image(folder / "golden/still.png", image);
  const std::string other_bytes = file_text(folder / "golden/still.png");
  folder.write("golden/in side/it's/0004.png", "<<<<<<< HEAD");
  EXPECT_EQ(golden("check").status, 2);

  EXPECT_THAT(golden("update").out, HasSubstr("4 pictures: 1 updated, 3 same"));
  EXPECT_EQ(file_text(folder / "golden/still.png"), other_bytes);
  EXPECT_EQ(golden("check").status, 0);
}

TEST_F(GoldenCommand, ASceneSetsItsOwnFramesAndLeeway) {
  golden("update");
  for (const auto& [settings, status] : {std::pair{R"("tolerance": 2)", 0},
                                         {R"("tolerance": 1)", 1},
                                         {R"("threshold": 0.1)", 0},
                                         {R"("max_pixels": "8%")", 0},
                                         {R"("max_pixels": 15)", 1},
                                         {R"("ignore": [[2, 3, 4, 4]])", 0},
                                         {R"("ignore": [[2, 3, 4, 3]])", 1},
                                         {R"("frames": "1")", 2}}) {
    write_scene("still.json", "#820000", std::string(R"("golden": {)") + settings + "},");
    EXPECT_EQ(golden("check").status, status) << settings;
  }
  write_scene("still.json", "#820000");
  EXPECT_THAT(golden("check", {"scenes", "--tolerance", "2"}).out,
              HasSubstr("16 pixels differ by up to 2 levels, which is allowed"));

  write_scene("in side/it's.json", "#008000",
              R"("animation": {"frames": 9}, "golden": {"frames": "0-4x2"},)");
  golden("update", {"scenes", "--prune"});
  EXPECT_THAT(stored(), ElementsAre("in side/it's/0000.png", "in side/it's/0002.png", "in side/it's/0004.png",
                                    "still.png"));
}

TEST_F(GoldenCommand, OrphansAreListedAndOnlyPruneRemovesThem) {
  golden("update");
  folder.write("golden/README.md", "");
  EXPECT_EQ(golden("update", {"scenes/still.json", "--prune"}).out, "1 picture: 1 same\n");

  std::filesystem::remove_all(folder / "scenes/in side");
  for (const char* action : {"check", "update"}) {
    const ProgramResult result = golden(action);
    EXPECT_EQ(result.status, 0);
    EXPECT_THAT(result.out, HasSubstr("4 pictures: 3 orphans, 1 same"));
  }
  EXPECT_THAT(golden("update", {"scenes", "--prune"}).out, HasSubstr("3 pruned"));
  EXPECT_THAT(stored(), ElementsAre("README.md", "still.png"));
  EXPECT_FALSE(std::filesystem::exists(folder / "golden/in side"));
}

TEST_F(GoldenCommand, ABrokenSceneKeepsItsPicturesAndStopsNoOther) {
  golden("update");
  folder.write("scenes/in side/it's.json", R"({"objects": [{"type": "cub"}]})");
  write_scene("still.json", "#fff");
  const ProgramResult result = golden("update", {"scenes", "--prune", "--json"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("it's.json:1:"));
  EXPECT_EQ(nlohmann::json::parse(result.out)["summary"], "2 pictures: 1 error, 1 updated");
  EXPECT_EQ(stored().size(), 4);
}

TEST_F(GoldenCommand, AModelIsASceneUnlessOneUsesIt) {
  for (const char* name : {"scenes/assets/used.obj", "scenes/alone.obj"})
    folder.write(name, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  folder.write("scenes/user.json", R"({"objects": [{"type": "mesh", "file": "assets/used.obj"}]})");
  EXPECT_EQ(golden("update", {"scenes", "--size", "8x8"}).status, 0);
  EXPECT_TRUE(stored().contains("alone.png"));
  EXPECT_FALSE(stored().contains("assets/used.png"));
  folder.write("scenes/user.json", "{");
  EXPECT_THAT(golden("check", {"scenes", "--size", "8x8"}).out, HasSubstr("1 error, 1 missing, 5 same"));
}

TEST_F(GoldenCommand, AMismatchNamesAnotherRenderRevision) {
  golden("update");
  Image image = read_image(folder / "golden/still.png");
  EXPECT_EQ(image.render_revision, kRenderRevision);
  image.render_revision = 999;
  write_image(folder / "golden/still.png", image);
  EXPECT_THAT(golden("check").out, Not(HasSubstr("revision")));
  write_scene("still.json", "#fff");
  EXPECT_THAT(golden("check").out, HasSubstr("from render revision 999"));
}

TEST_F(GoldenCommand, ASceneNamedAloneMakesNoOrphans) {
  golden("update");
  EXPECT_THAT(golden("check", {"scenes/in side/it's.json"}).out, Not(HasSubstr("orphan")));
  EXPECT_THAT(golden("update", {"scenes/in side/it's.json", "--prune"}).err, HasSubstr("nothing is removed"));
  EXPECT_EQ(stored().size(), 4 + 3);
}

TEST_F(GoldenCommand, FollowsLinksToFoldersButPrunesNothingBehindThem) {
  write_scene("../elsewhere/far.json", "#fff");
  std::filesystem::create_symlink("../elsewhere", folder / "scenes/linked");
  write_texture("photos/mine.png");
  golden("update");
  EXPECT_TRUE(stored().contains("linked/far.png"));
  std::filesystem::create_symlink("../photos", folder / "golden/photos");
  EXPECT_EQ(golden("update", {"scenes", "--prune"}).out, "5 pictures: 5 same\n");
}

TEST_F(GoldenCommand, ResultsReplaceNoSceneAssetOrGolden) {
  write_texture("scenes/logo.png");
  write_textured("logo.json", "logo.png");
  golden("update");
  write_textured("logo.json", "logo.png", R"("camera": {"position": [0, 0, 9]},)");
  for (const auto& [flag, value, file] :
       std::vector<std::array<std::string, 3>>{{"--diff", "scenes", "scenes/logo.png"},
                                               {"--junit", "scenes/logo.json", "scenes/logo.json"},
                                               {"--junit", "new/../scenes/logo.png", "scenes/logo.png"},
                                               {"--junit", "golden/still.png", "golden/still.png"}}) {
    const std::string before = file_text(folder / file);
    EXPECT_EQ(golden("check", {"scenes", flag, value}).status, 2) << value;
    EXPECT_EQ(file_text(folder / file), before) << value;
  }
}

TEST_F(GoldenCommand, UpdateSparesTheTexturesOfLaterAndBrokenScenes) {
  const std::string texture = write_texture("golden/still.png");
  write_texture("golden/wood.png");
  write_textured("zebra.json", "../golden/still.png");
  write_textured("typo.json", "../golden/wood.png", R"("camra": {},)");
  EXPECT_THAT(golden("update", {"scenes", "--prune"}).err, HasSubstr("is also a scene's texture"));
  EXPECT_EQ(file_text(folder / "golden/still.png"), texture);
  EXPECT_EQ(file_text(folder / "golden/wood.png"), texture);
}

TEST_F(GoldenCommand, ARunThatCannotStartStillWritesItsResults) {
  folder.write("empty/notes.txt", "");
  const ProgramResult result = golden("check", {"empty", "--json", "--junit", "junit.xml"});
  EXPECT_EQ(result.status, 2);
  EXPECT_EQ(nlohmann::json::parse(result.out)["passed"], false);
  EXPECT_THAT(file_text(folder / "junit.xml"), HasSubstr("holds no scene"));
}

TEST_F(GoldenCommand, RefusesWhatWouldLosePicturesOrTestNothing) {
  golden("update");
  folder.write("empty/notes.txt", "");
  write_scene("../other/still.json", "#fff");
  folder.write(
      "own/still.json",
      R"({"objects": [{"type": "cube", "material": {"texture": {"file": "../golden/still.png"}}}]})");
  const std::string still = file_text(folder / "golden/still.png");
  for (const auto& [words, says] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"empty", "--prune"}, "holds no scene"},
           {{"scenes", "scnes", "--prune"}, "scnes: error: there is no such file or folder"},
           {{"scnes/still.json", "--prune"}, "there is no such file or folder"},
           {{"scenes", "--golden", ".", "--prune"}, "lies in the golden folder"},
           {{"scenes", "--golden", "empty/notes.txt"}, "this is a file"},
           {{"scenes", "other"}, "is already the golden of scenes/still.json"},
           {{"own"}, "is also a scene's texture"},
           {{"scenes", "--size", "big", "--prune"}, "--size"},
           {{"scenes", "--tolerance", "1"}, "--tolerance"}}) {
    const ProgramResult result = golden("update", words);
    EXPECT_EQ(result.status, 2) << says;
    EXPECT_THAT(result.err, HasSubstr(says));
  }
  EXPECT_EQ(golden("check", {"empty"}).status, 2);
  EXPECT_THAT(golden("check", {"scenes", "--diff", "golden"}).err, HasSubstr("would disturb"));
  EXPECT_EQ(stored().size(), 4);
  EXPECT_EQ(file_text(folder / "golden/still.png"), still);
}

}  // namespace
}  // namespace tessera
