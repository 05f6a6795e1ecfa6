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

}  // namespace
}  // namespace tessera
