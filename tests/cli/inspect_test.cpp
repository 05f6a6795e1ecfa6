#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/run_program.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;

TEST(Validate, ListsEveryFaultOfEveryInput) {
  const TempFolder folder;
  folder.write("in/bad.json", "{\"objects\": [{\"type\": \"cub\"}],\n \"imag\": {}}");
  folder.write("in/good.json", R"({"objects": []})");
  const ProgramResult plain = run_tessera({"validate", "in"}, folder.path());
  EXPECT_EQ(plain.status, 2);
  EXPECT_EQ(plain.out, "in/good.json: ok\n");
  EXPECT_THAT(plain.err,
              testing::AllOf(HasSubstr("in/bad.json:1:23: error:"), HasSubstr("in/bad.json:2:2: error:")));

  const auto report = nlohmann::json::parse(run_tessera({"validate", "in", "--json"}, folder.path()).out);
  EXPECT_EQ(report["valid"], false);
  EXPECT_EQ(report["inputs"][0]["errors"][0]["pointer"], "/objects/0/type");
  EXPECT_EQ(report["inputs"][0]["errors"][1]["line"], 2);
  EXPECT_EQ(report["inputs"][1]["valid"], true);
}

TEST(Validate, QuietDoesNotNameWhatWasPassedOver) {
  const TempFolder folder;
  folder.write("in/good.json", R"({"objects": []})");
  folder.write("in/other.fbx", "unread");
  EXPECT_THAT(run_tessera({"validate", "in"}, folder.path()).err, HasSubstr("other.fbx"));
  EXPECT_EQ(run_tessera({"validate", "in", "--quiet"}, folder.path()).err, "");
}

TEST(Validate, AWarningFailsOnlyUnderStrictAndNoInputIsTrouble) {
  const TempFolder folder;
  EXPECT_EQ(run_tessera({"validate", "."}, folder.path()).status, 2);
  EXPECT_EQ(run_tessera({"validate", "a.json"}, folder.path()).status, 2);
  folder.write("a.json",
               R"({"objects": [{"type": "quad", "corners": [[0, 1, 0], [1, 0, 0], [1, 1, 0], [0, 0, 0]]}]})");
  const ProgramResult lenient = run_tessera({"validate", "a.json"}, folder.path());
  EXPECT_EQ(lenient.status, 0);
  EXPECT_THAT(lenient.err, HasSubstr("concave or crossed"));
  EXPECT_EQ(run_tessera({"validate", "a.json", "--strict"}, folder.path()).status, 2);
}

TEST(Info, CountsAndMeasuresModelsAndScenes) {
  const TempFolder folder;
  folder.write("a.obj", "v 0 0 0\nv 2 0 0\nv 2 3 0\nv 0 3 0\nf 1 2 3 4\n");
  folder.write(
      "a.json",
      R"({"animation": {"frames": 5}, "materials": {"board": {"texture": {"checker": {}}}}, "objects": [
      {"type": "mesh", "file": "a.obj", "material": "board"}, {"type": "mesh", "file": "a.obj", "position": [0, 0, 7]}]})");
  const auto model = nlohmann::json::parse(run_tessera({"info", "a.obj", "--json"}, folder.path()).out);
  EXPECT_EQ(model["faces"], 1);
  EXPECT_EQ(model["triangles"], 2);
  const auto scene = nlohmann::json::parse(run_tessera({"info", "a.json", "--json"}, folder.path()).out);
  EXPECT_EQ(scene["frames"], 5);
  EXPECT_EQ(scene["vertices"], 8);
  EXPECT_EQ(scene["bounds"]["max"], nlohmann::json({2, 3, 7}));
  EXPECT_EQ(scene["materials"][0]["name"], "board");
  EXPECT_EQ(scene["textures"].size(), 1);
  EXPECT_THAT(run_tessera({"info", "a.json"}, folder.path()).out,
              HasSubstr("bounds     [0, 0, 0] to [2, 3, 7]\n"));
}

TEST(Schema, AgreesWithTheReader) {
  const TempFolder folder;
  // Debian installs jsonschema and Pillow for its own Python, which need not be the first on the path.
  const std::string script = TESSERA_SOURCE_DIR "/tests/cli/schema_agreement.py";
  const ProgramResult result =
      run_program({"/usr/bin/python3", script, tessera_program(), folder.path(), TESSERA_FONT});
  EXPECT_EQ(result.status, 0) << result.err;
}

TEST(Validate, FindsAGoldenFrameThatTheSceneLacks) {
  const TempFolder folder;
  folder.write("a.json", R"({"objects": [], "animation": {"frames": 5}, "golden": {"frames": "0,5"}})");
  const ProgramResult result = run_tessera({"validate", "a.json"}, folder.path());
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("/golden/frames"));
}

}  // namespace
}  // namespace tessera
