#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

using SceneFaults = SceneTest;

std::string repeated(std::string_view text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST_F(SceneFaults, FaultyKeysOfTheScene) {
  const std::string_view rows[][2] = {
      {R"("version": 2, "novelty": 1)", "version 2"},
      {R"("camra": {})", R"(did you mean "camera"?)"},
      {R"("image": {"hieght": 9})", R"(did you mean "height"?)"},
      {R"("image": {"width": 0})", "at least 1"},
      {R"("image": {"width": 64.5})", "a whole number"},
      {R"("image": {"width": 40000})", "at most 32768"},
      {R"("image": {"width": 32768, "height": 32768})", "too large"},
      {R"("image": {"samples": 2})", "1, 4, 8 and 16"},
      {R"("image": {"background": "rde"})", "unknown colour"},
      {R"("image": {"background": "#12345"})", "unknown colour"},
      {R"("image": {"background": [255, 0, 0]})", "at most 1"},
      {R"("image": {"exposure": {"keys": [[0, 1]]}})", "cannot be animated"},
      {R"("animation": {"frames": 1e9})", "at most 10000000"},
      {R"("camera": {"fov": 180})", "below 180"},
      {R"("camera": {"position": [0, 0, 0]})", "on its target"},
      {R"("camera": {"distance": 0})", "on its target"},
      {R"("camera": {"position": [1, 2]})", "a list of 3 numbers"},
      {R"("camera": {"position": [1, 2, 3], "yaw": 4})", R"("yaw" does not apply)"},
      {R"("camera": {"position": [1, 2, 3], "rotate": [0, 0, 0], "look_at": [0, 0, 0]})", "does not apply"},
      {R"("camera": {"height": 4})", "does not apply to a perspective camera"},
      {R"("camera": {"near": 0})", "above 0"},
      {R"("camera": {"near": 2, "far": 1})", "must be beyond"},
      {R"("camera": {"up": [0, 0, 0]})", "zero"},
      {R"("camera": {"model_camera": 0})", "no object is a mesh from a file"},
      {R"("camera": {"yaw": {"keys": []}})", "[frame, value] pairs"},
      {R"("camera": {"yaw": {"keys": [[5, 0], [5, 1]]}})", "rising frame"},
      {R"("camera": {"yaw": {"keys": [[0, 0]], "ease": "smoth"}})", R"(did you mean "smooth"?)"},
      {R"("camera": {"fov": {"keys": [[0, 10], [1, 200]]}})", "at /camera/fov/keys/1/1"},
      {R"("lights": [{"type": "ambient", "shadows": true}])", R"(does not apply to type "ambient")"},
      {R"("lights": [{"type": "point"}])", R"("position" is missing)"},
      {R"("lights": [{"type": "directional", "direction": [0, 0, 0]}])", "direction is zero"},
      {R"("textures": {"unused": {"file": "absent.png"}})", "cannot find"},
      {R"("textures": {"unused": {"file": "scene.json"}})", "cannot use"},
      {R"("textures": {"unused": {}})", R"("file" or "checker")"},
      {R"("textures": {"unused": {"checker": {"cells": 99999}}})", "at most 16384"},
      {R"("materials": {"unused": {"texture": "absent"}})", "unknown texture"},
      {R"("golden": {"max_pixels": "many"})", "a count of pixels"},
      {R"("golden": {"frames": "all"})", "frames such as"},
  };
  for (const auto& [keys, cause] : rows) EXPECT_THAT(error_of(with_keys(keys)), HasSubstr(cause)) << keys;
}

TEST_F(SceneFaults, FaultyObjects) {
  const std::string_view rows[][2] = {
      {R"(7)", "expected an object"},
      {R"({})", R"("type" is missing)"},
      {R"({"type": "spere"})", R"(did you mean "sphere"?)"},
      {R"({"type": "cube", "rotation": [0, 0, 0]})", R"(did you mean "rotate"?)"},
      {R"({"type": "cube", "corners": []})", R"("corners" does not apply to type "cube")"},
      {R"({"type": "cube", "material": "absent"})", "unknown material"},
      {R"({"type": "cube", "segments": 5000})", "at most 2048"},
      {R"({"type": "cube", "segments": 2.5})", "whole"},
      {R"({"type": "cube", "position": [1e300, 0, 0]})", "the limit is"},
      {R"({"type": "group", "scale": 1e18, "children": [{"type": "cube", "scale": 1e18}]})",
       "too large or too far"},
      {R"({"type": "cube", "texture_frame": {"u": [1, 0, 0], "v": [2, 0, 0]}})", "span no plane"},
      {R"({"type": "cube", "visible": {"keys": [[0, true], [1, false]], "ease": "linear"}})", "step"},
      {R"({"type": "quad", "corners": [[0, 0, 0]]})", "a list of 4 points"},
      {R"({"type": "quad", "corners": [[0, 0], [1, 0], [1, 1], [0, 1]]})", "a list of 3 numbers"},
      {R"({"type": "quad", "behind": true, "corners": []})", R"("behind" does not apply)"},
      {R"({"type": "mesh"})", R"("file" or "vertices")"},
      {R"({"type": "mesh", "file": "absent.obj"})", "cannot find"},
      {R"({"type": "mesh", "vertices": [[0, 0, 0]], "faces": [[0, 0, 1]]})", "index 1 is out of range"},
      {R"({"type": "mesh", "vertices": [[0, 0, 0]], "faces": [[0, 0]]})", "at least 3"},
      {R"({"type": "mesh", "vertices": [[0, 0, 0]], "uvs": [[0, 0], [0, 0]]})", "a list of 1 "},
      {R"({"type": "polygon", "points": [[0, 0, 0], [1, 0, 0], [1, 1, 1], [0, 1, 0]]})", "one plane"},
      {R"({"type": "lines", "points": [[0, 0, 0]]})", "2 or more"},
      {R"({"type": "lines", "points": {"keys": [[0, [[0, 0, 0], [1, 1, 1]]], [1, [[0, 0, 0]]]]}})",
       "a list of 2 points"},
  };
  for (const auto& [object, cause] : rows)
    EXPECT_THAT(error_of(with_objects(object)), HasSubstr(cause)) << object;
}

TEST_F(SceneFaults, AllAreListedInTheOrderOfTheFile) {
  try {
    load(R"({"objects": [{"type": "cube", "material": {"shading": "x"}},
                         {"type": "cube", "material": {"shading": "x"}},
                         {"type": "mesh", "file": "absent.obj"}],
             "image": {"width": -1}})");
    FAIL();
  } catch (const SceneError& error) {
    std::vector<std::string> found;
    for (const Fault& fault : error.faults())
      found.push_back(fmt::format("{} {}", fault.place.line, fault.pointer));
    EXPECT_THAT(found, ElementsAre("1 /objects/0/material/shading", "2 /objects/1/material/shading",
                                   "3 /objects/2/file", "4 /image/width"));
  }
}

TEST_F(SceneFaults, AVeryLongListIsCapped) {
  EXPECT_THAT(error_of(with_objects(repeated("1,", 1050))), testing::EndsWith("... and 50 more"));
}

TEST_F(SceneFaults, ALaterVersionIsTheOnlyFault) {
  EXPECT_THAT(error_of(with_keys(R"("novelty": 1, "version": 2)")), Not(HasSubstr("unknown key")));
}

TEST_F(SceneFaults, LimitsHoldBeforeAnythingIsBuilt) {
  std::string distinct;
  for (int i = 0; i < 20; ++i) distinct += fmt::format(R"({{"type": "sphere", "segments": {}}},)", 2048 - i);
  EXPECT_THAT(error_of(with_objects(distinct)), HasSubstr("the limit is 100000000"));
  EXPECT_THAT(error_of(with_objects(repeated(R"({"type": "sphere", "segments": 2048},)", 100))),
              HasSubstr("the limit is 500000000"));
  EXPECT_THAT(error_of(with_keys("\"lights\": [" + repeated(R"({"type": "ambient"},)", 257) + "]")),
              HasSubstr("the limit is 256"));
  const auto nested = [](int depth) {
    return with_objects(repeated(R"({"type": "group", "children": [)", depth) + R"({"type": "cube"})" +
                        repeated("]}", depth));
  };
  EXPECT_EQ(error_of(nested(128)), "");
  EXPECT_THAT(error_of(nested(129)), HasSubstr("nesting is too deep"));
}

TEST_F(SceneFaults, AHugeFileIsRefusedUnread) {
  const std::filesystem::path file = folder.write("scene.json", "");
  // Past the limit for any file too, so that an attempt to read it would give another message.
  std::filesystem::resize_file(file, std::uintmax_t{9} << 30);
  EXPECT_THAT(error_of_file(file), HasSubstr("the limit is 256 MiB"));
}

TEST_F(SceneFaults, EachHasItsPointerEvenAfterAFlagHasReplacedItems) {
  const std::string message = error_of(with_objects(repeated(R"({"type": "cube", "scale": "x"},)", 100)),
                                       {.set = {"/objects/31={}", "/objects/63/scale=2"}});
  for (int i = 0; i < 100; ++i) {
    EXPECT_EQ(message.find(fmt::format("at /objects/{}/scale", i)) == std::string::npos, i == 31 || i == 63)
        << i;
  }
}

TEST_F(SceneFaults, AFaultOfALaterFrameNamesIt) {
  const Scene scene = load(with_keys(
      R"("animation": {"frames": 9}, "camera": {"position": [0, 0, {"keys": [[0, 4], [8, -4]]}]})"));
  EXPECT_NO_THROW(scene.snapshot(3, warnings));
  EXPECT_THAT([&] { scene.check_frames(warnings); },
              testing::ThrowsMessage<Error>(HasSubstr("at frame 4, the camera is on its target")));
}

TEST_F(SceneFaults, AKeyWithNoEffectGetsAWarning) {
  load(with_objects(R"({"type": "cube", "material": {"metallic": 1, "gaps": true}})"));
  EXPECT_THAT(warned, ElementsAre(HasSubstr("forward-bilinear"), HasSubstr("pbr")));
}

}  // namespace
}  // namespace tessera
