#include <gmock/gmock.h>

#include <future>

#include "tessera/tessera.hpp"
#include "tests/support/temp_folder.hpp"

namespace tessera {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// The left of two pixels is red at frame 0 and green at frame 1.
constexpr std::string_view kTwoPixels = R"({
  "image": {"width": 2, "height": 1}, "animation": {"frames": 2, "fps": 24},
  "objects": [{"type": "quad", "space": "screen", "corners": [[0, 0], [1, 0], [1, 1], [0, 1]],
               "material": {"color": {"keys": [[0, "#f00"], [1, "#0f0"]]}}}]})";

TEST(Api, LoadsRendersWritesReadsAndCompares) {
  const TempFolder folder;
  const SceneFile scene(folder.write("scene.json", kTwoPixels),
                        {.set = {"/image/background=#00f"}, .threads = 64});
  EXPECT_EQ(scene.frames(), 2);
  EXPECT_EQ(scene.fps(), 24);
  auto second = std::async(std::launch::async, [scene] { return scene.render(1); });
  const Image first = scene.render();
  EXPECT_THAT(first.rgba, ElementsAre(255, 0, 0, 255, 0, 0, 255, 255));

  write_image(folder / "first.png", first);
  EXPECT_EQ(compare(first, read_image(folder / "first.png")).different_pixels, 0);
  const CompareResult result = compare(first, second.get());
  EXPECT_EQ(result.different_pixels, 1);
  EXPECT_EQ(result.max_difference, 255);
  EXPECT_EQ(compare(first, scene.render(1), {.tolerance = 255}).different_pixels, 0);
}

TEST(Api, PassesWarningsOn) {
  const TempFolder folder;
  std::vector<std::string> warnings;
  const SceneFile model(folder.write("model.obj", "mtllib lost.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
                        {.on_warning = [&](const std::string& text) { warnings.push_back(text); }});
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("lost.mtl")));
}

TEST(Api, TroubleIsAnError) {
  const TempFolder folder;
  const auto file = folder.write("scene.json", kTwoPixels);
  EXPECT_THROW(SceneFile(folder / "missing.json"), Error);
  EXPECT_THROW(SceneFile(file, {.threads = -1}), Error);
  EXPECT_THROW(SceneFile(file).render(2), Error);
  const Image pixel{.width = 1, .height = 1, .rgba = {0, 0, 0, 0}};
  EXPECT_THROW(compare(pixel, {.width = 4, .height = 4}), Error);
  EXPECT_THROW(compare(pixel, pixel, {.threshold = 2}), Error);
}

TEST(Api, AnAlphaChangedAfterRenderingIsWritten) {
  const TempFolder folder;
  Image image = SceneFile(folder.write("scene.json", kTwoPixels)).render();
  image.rgba[3] = 77;
  write_image(folder / "edited.png", image);
  EXPECT_EQ(read_image(folder / "edited.png").rgba, image.rgba);
  EXPECT_TRUE(compare(image, image).same_size);
  EXPECT_FALSE(compare(image, {.width = 1, .height = 2, .rgba = image.rgba}).same_size);
}

/// A square from -1 to 1 at z = 0, with one orange texel.
SceneSource square_in_memory() {
  return {.text = R"({"objects": [{"type": "mesh", "file": "square", "name": "card",
                                   "material": {"texture": {"file": "paint"}}}]})",
          .flags = {{"--size", "4x1"}, {"--shading", "unlit"}, {"--background", "black"}},
          .meshes = {{"square",
                      {.vertices = {-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0},
                       .faces = {0, 1, 2, 3},
                       .face_size = 4,
                       .uvs = {0, 1, 1, 1, 1, 0, 0, 0}}}},
          .textures = {{"paint", {.width = 1, .height = 1, .rgba = {255, 128, 0, 255}}}}};
}

TEST(Api, DrawsFromMemoryThroughAGivenCamera) {
  const SceneFile scene = SceneFile::from_source(square_in_memory());
  EXPECT_THAT(scene.part_names(), ElementsAre("card"));
  // From 5 away the square is 2 pixels wide, about x = 1.
  const RenderedView view =
      scene.render_view({.camera = R"({"matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 5], [0, 0, 0, 1]],
                     "intrinsics": {"fx": 5, "cx": 1}})",
                         .passes = {"color", "depth", "part"}});
  EXPECT_THAT(view.color.rgba, ElementsAre(255, 128, 0, 255, 255, 128, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255));
  EXPECT_THAT(view.passes.at("depth").values, testing::Pointwise(testing::FloatNear(1e-5F), {5, 5, 0, 0}));
  EXPECT_THAT(view.passes.at("part").values, ElementsAre(1, 1, 0, 0));
  EXPECT_TRUE(scene.render_view({.passes = {"id"}}).color.rgba.empty());
}

TEST(Api, RefusesWrongDataFromMemory) {
  const std::vector<std::function<void(SceneSource&)>> damages{
      [](SceneSource& source) { source.meshes["square"].vertices.pop_back(); },
      [](SceneSource& source) { source.meshes["square"].faces[0] = 4; },
      [](SceneSource& source) { source.meshes["square"].face_size = 0; },
      [](SceneSource& source) { source.meshes["square"].uvs.pop_back(); },
      [](SceneSource& source) { source.textures["paint"].width = 2; },
      [](SceneSource& source) { source.flags.emplace_back("--lok", "clay"); },
      [](SceneSource& source) { source.flags.emplace_back("--yaw", "left"); }};
  for (const auto& damage : damages) {
    SceneSource source = square_in_memory();
    damage(source);
    EXPECT_THROW(SceneFile::from_source(source), Error);
  }
  EXPECT_THROW(SceneFile::from_source(square_in_memory()).render_view({.camera = "{"}), Error);
}

}  // namespace
}  // namespace tessera
