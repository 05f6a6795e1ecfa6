// Nothing is removed or replaced that Tessera cannot show to be its own, and nothing passes unseen.

#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>

#include "tests/cli/golden_fixture.hpp"

namespace tessera {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

class KeepingWork : public GoldenCommand {
 protected:
  KeepingWork() { write_scene("props/still.json", "#000080"); }

  ProgramResult run(const std::vector<std::string>& words) const { return run_tessera(words, folder.path()); }

  void write_triangle(const std::string& name, int size = 1) const {
    const std::string side = std::to_string(size);
    folder.write("scenes/" + name, "v 0 0 0\nv " + side + " 0 0\nv 0 " + side + " 0\nf 1 2 3\n");
  }

  std::map<std::string, std::string> contents() const {
    std::map<std::string, std::string> files;
    for (const std::string& name : files_below(folder.path())) files[name] = file_text(folder / name);
    return files;
  }

  /// Release 1 wrote no record.
  void store_as_release_1() const {
    for (const std::string& name : stored()) {
      Image image = read_image(folder / "golden" / name);
      image.render_revision = 1;
      write_image(folder / "golden" / name, image);
    }
  }

  void expect_refused(const std::vector<std::string>& words, const std::string& cause) const {
    const auto before = contents();
    const ProgramResult result = run(words);
    EXPECT_EQ(result.status, 2) << testing::PrintToString(words);
    EXPECT_THAT(result.err, HasSubstr(cause));
    EXPECT_TRUE(contents() == before) << testing::PrintToString(words);
  }
};

TEST_F(KeepingWork, ASubFolderLeavesTheGoldensOfOtherScenes) {
  golden("update");
  for (const bool released : {false, true}) {
    if (released) store_as_release_1();
    expect_refused({"golden", "update", "scenes/props", "--golden", "golden", "--prune"},
                   "the golden of scenes/still.json");
    expect_refused({"golden", "update", "scenes/props/still.json", "--golden", "golden"},
                   "scenes/still.json");
    EXPECT_THAT(golden("check", {"scenes/props"}).out, Not(HasSubstr("to accept")));
  }
}

TEST_F(KeepingWork, GoldensOfRelease1AreUpdatedAndPrunedAsEver) {
  golden("update");
  store_as_release_1();
  write_scene("props/still.json", "#fff");
  std::filesystem::remove_all(folder / "scenes/in side");
  EXPECT_THAT(run({"golden", "update", "scenes/props/still.json", "--golden", "golden/props"}).out,
              HasSubstr("1 updated"));
  EXPECT_THAT(golden("update", {"scenes", "--prune"}).out, HasSubstr("3 pruned, 2 same"));
}

TEST_F(KeepingWork, TwoFoldersShareOneGoldenFolder) {
  write_scene("../more/other.json", "#fff");
  golden("update", {"scenes", "more"});
  EXPECT_EQ(golden("update", {"more", "--prune"}).out, "1 picture: 1 same\n");
  store_as_release_1();
  EXPECT_EQ(golden("update", {"more", "--prune"}).out, "1 picture: 1 same\n");
}

TEST_F(KeepingWork, PruneLeavesPicturesThatItDidNotStore) {
  golden("update");
  write_texture("golden/shots/mine.png");
  run({"render", "scenes/still.json", "-o", "golden/rendered.png"});
  EXPECT_THAT(golden("check").out, Not(HasSubstr("to accept")));
  EXPECT_THAT(golden("update", {"scenes", "--prune"}).out, HasSubstr("2 orphans, 5 same"));
}

TEST_F(KeepingWork, GoldensOfRelease1KnowTheirScenesByName) {
  write_scene("../a/scenes/one.json", "#fff");
  write_scene("../b/scenes/two.json", "#fff");
  golden("update", {"a/scenes", "b/scenes"});
  store_as_release_1();
  EXPECT_EQ(golden("update", {"a/scenes", "--prune"}).out, "1 picture: 1 same\n");

  folder.write("a/scenes/one.json", R"({"passed": true})");
  EXPECT_EQ(golden("check", {"a/scenes", "b/scenes"}).status, 2);

  write_triangle("../a/models/one.obj");
  folder.write("a/scenes/one.json", R"({"objects": [{"type": "mesh", "file": "../models/one.obj"}]})");
  EXPECT_THAT(golden("update", {"a/scenes", "--size", "8x8"}).out, HasSubstr("1 updated"));
}

TEST_F(KeepingWork, NeitherUpdateNorDiffReplacesWhatIsNotItsOwn) {
  golden("update");
  write_scene("props/still.json", "#fff");
  expect_refused({"golden", "check", "scenes/props", "--golden", "golden/props", "--diff", "golden"},
                 "this golden");
  write_texture("golden/still.png");
  expect_refused({"golden", "update", "scenes/still.json", "--golden", "golden"}, "did not store");
}

TEST_F(KeepingWork, ADanglingLinkIsAnErrorAndKeepsItsGoldens) {
  write_scene("../elsewhere/far.json", "#fff");
  std::filesystem::create_symlink("../elsewhere", folder / "scenes/linked");
  golden("update");
  std::filesystem::remove_all(folder / "elsewhere");
  expect_refused({"golden", "update", "scenes", "--golden", "golden", "--prune"}, "leads nowhere");
  EXPECT_EQ(golden("check").status, 2);
}

TEST_F(KeepingWork, ModelsAreStoredBesideOtherJsonAndBrokenScenes) {
  write_triangle("tri.obj");
  folder.write("scenes/package.json", R"({"name": "site", "version": "1.0.0", "scripts": {}})");
  const ProgramResult first = golden("update", {"scenes", "--size", "8x8"});
  EXPECT_EQ(first.status, 0);
  EXPECT_THAT(first.err, HasSubstr("no scene: scenes/package.json"));

  write_triangle("new.obj");
  folder.write("scenes/broken.json", "// like tri.obj\n{\"objects\": [{\"type\": \"cub\"}]}");
  EXPECT_THAT(golden("update", {"scenes", "--size", "8x8", "--prune"}).out,
              HasSubstr("1 error, 1 added, 6 same"));

  folder.write("scenes/still.json", R"({"name": "no longer a scene"})");
  EXPECT_THAT(golden("check", {"scenes", "--size", "8x8"}).out, HasSubstr("2 errors"));
}

TEST_F(KeepingWork, IncludeAndExcludeChooseTheInputs) {
  golden("update");
  folder.write("scenes/part.3mf", "");
  const ProgramResult result =
      golden("update", {"scenes", "--exclude", "props", "--exclude", "it*", "--prune"});
  EXPECT_EQ(result.out, "1 picture: 1 same\n");
  EXPECT_THAT(result.err, HasSubstr("only --include adds: scenes/part.3mf"));
  EXPECT_THAT(run({"validate", "scenes", "--include", "*.3mf"}).err, HasSubstr("part.3mf"));
  EXPECT_EQ(run({"validate", "scenes", "--include", "*.3mf"}).status, 2);
  const ProgramResult drawn = run({"render", "scenes", "--exclude", "scenes/*/*", "--json"});
  EXPECT_EQ(nlohmann::json::parse(drawn.out)["files"], nlohmann::json{"renders/still.png"});
}

TEST_F(KeepingWork, ACheckUnderOtherFlagsSaysSoAndAcceptsWithTheGoldens) {
  golden("update", {"scenes", "--size", "40x20", "--set", "/objects/0/name=100% \n é"});
  const auto result = nlohmann::json::parse(golden("check", {"scenes", "--samples", "1", "--json"}).out);
  const nlohmann::json& picture = result["pictures"].back();
  EXPECT_THAT(picture["message"].get<std::string>(), HasSubstr("and this check has --samples 1"));
  EXPECT_THAT(run_program({"sh", "-c", picture["accept"]}, folder.path()).out, HasSubstr("1 same"));
}

TEST_F(KeepingWork, AModelWhoseSizeChangedFailsUntilItIsUpdated) {
  write_triangle("tri.obj");
  const std::vector<std::string> words{"scenes/tri.obj", "--size", "8x8"};
  golden("update", words);
  write_triangle("tri.obj", 2);
  const ProgramResult result = golden("check", words);
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, HasSubstr("size changed from 1 x 1 x 0 to 2 x 2 x 0"));
  EXPECT_THAT(golden("update", words).out, HasSubstr("1 updated"));
  EXPECT_EQ(golden("check", words).status, 0);
}

TEST_F(KeepingWork, RenamingTheFolderOfScenesRenewsTheRecords) {
  golden("update");
  std::filesystem::rename(folder / "scenes", folder / "shots");
  EXPECT_EQ(golden("check", {"shots"}).out, "5 pictures: 5 same\n");
  EXPECT_THAT(golden("update", {"shots"}).out, HasSubstr("5 updated"));
  EXPECT_EQ(golden("update", {"shots"}).out, "5 pictures: 5 same\n");
}

TEST_F(KeepingWork, ResultsReplaceOnlyEarlierResults) {
  golden("update");
  folder.write("site/index.html", "<title>Mine</title>");
  write_texture("a.png");
  expect_refused({"golden", "check", "--golden", "golden", "--junit", "scenes/still.json", "scenes/props"},
                 "no JUnit file");
  expect_refused({"compare", "--junit", "a.png", "golden/still.png", "golden/still.png"}, "no JUnit file");
  expect_refused({"golden", "check", "scenes", "--golden", "golden", "--report", "site"}, "no report");

  write_texture("report/tessera-report-pictures/mine.png");
  for (int round = 0; round < 2; ++round)
    EXPECT_EQ(golden("check", {"scenes", "--junit", "results", "--report", "report"}).status, 0);
  EXPECT_THAT(files_below(folder / "report"), Contains("tessera-report-pictures/mine.png"));
}

TEST_F(KeepingWork, AnOutputSparesFilesThatAreNamedButNotRead) {
  for (const char* name : {"bump.png", "spare.png", "plate/0.png", "plate/1.png"})
    write_texture(std::string("scenes/") + name);
  folder.write("scenes/chair.obj", "mtllib chair.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  folder.write("scenes/chair.mtl", "newmtl a\nmap_Bump -bm 2 bump.png\nnewmtl b\nmap_Kd spare.png\n");
  folder.write("scenes/car.gltf", R"({"asset": {"version": "2.0"}, "images": [{"uri": "spare.png"}],
      "buffers": [{"byteLength": 12, "uri": "data:;base64,AAAAAAAAAAAAAAAA"}],
      "bufferViews": [{"buffer": 0, "byteLength": 12}], "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "count": 1, "type": "VEC3"}],
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 0}]}]})");
  write_textured("plate.json", R"(plate/#.png", "first": 1, "wrap": "clamp)");
  for (const auto& [input, output] :
       std::vector<std::pair<std::string, std::string>>{{"chair.obj", "bump.png"},
                                                        {"chair.obj", "spare.png"},
                                                        {"car.gltf", "spare.png"},
                                                        {"plate.json", "plate/0.png"}}) {
    expect_refused({"render", "scenes/" + input, "-o", "scenes/" + output}, "would overwrite");
  }
  expect_refused(
      {"render", "scenes/still.json", "--set",
       R"(/objects/0/material/texture={"file": "plate\\#.png", "first": 1})", "-o", "scenes/plate/0.png"},
      "would overwrite");
}

TEST_F(KeepingWork, AReadOnlyFileIsNotReplaced) {
  write_texture("kept.png");
  std::filesystem::permissions(folder / "kept.png", std::filesystem::perms::owner_read);
  expect_refused({"render", "scenes/still.json", "-o", "kept.png"}, "Permission denied");
}

TEST_F(KeepingWork, FoldersNeverPassOverPicturesThatWereNotRead) {
  for (const std::string side : {"a", "b"}) write_texture(side + "/one.png");
  for (const std::string name : {"two.webp", "two.TIFF", "depth.exr"}) {
    folder.write("a/" + name, "old");
    folder.write("b/" + name, "new");
    expect_refused({"compare", "a", "b"}, name);
    folder.write("b/" + name, "old");
    // Equal bytes settle it in formats that may hold what Tessera cannot read, such as floats.
    EXPECT_EQ(run({"compare", "a", "b"}).status, name == "two.webp" ? 2 : 0);
    for (const std::string side : {"a", "b"}) std::filesystem::remove(folder / side / name);
  }
  for (const std::string side : {"a", "b"}) std::filesystem::create_symlink("gone", folder / side / "shots");
  expect_refused({"compare", "a", "b"}, "shots");
}

TEST_F(KeepingWork, ABadFlagIsSaidOnce) {
  const std::vector<std::vector<std::string>> commands{
      {"render", "scenes", "--size", "big"},
      {"render", "scenes", "--frames", "big"},
      {"validate", "scenes", "--mapping", "big"},
      {"golden", "check", "scenes", "--golden", "golden", "--samples", "big"}};
  for (const std::vector<std::string>& words : commands) {
    const std::string said = run(words).err;
    EXPECT_THAT(said, HasSubstr("error:"));
    EXPECT_EQ(said.find("error:"), said.rfind("error:")) << said;
  }
}

}  // namespace
}  // namespace tessera
