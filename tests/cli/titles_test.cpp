#include "tests/cli/drawing_fixture.hpp"
#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;
using Fading = DrawingTest;
using ScreenText = DrawingTest;
using Stdin = RenderFixture;

TEST_F(Fading, AGroupFadesAsAWholeWhateverItsAlphaMode) {
  for (const char* lighting : {"direct", "traced"}) {
    for (const char* alpha : {"auto", "opaque", "mask", "blend"}) {
      const Image image =
          draw(fmt::format(R"({{"type": "group", "opacity": 0.4, "material": {{"alpha": "{}"}}, "children": [
          {{"type": "cube", "scale": 9, "position": [32, -24, 0], "repeat": {{"count": 2, "position": [0, 0, -30]}}}}]}})",
                           alpha),
               kPixelCamera, {"--lighting", lighting, "--subframes", "1"});
      EXPECT_NEAR(pixel_of(image, 30, 20)[3], 0.4 * 255, 1) << lighting << alpha;
    }
  }
}

TEST_F(Fading, AShadowFadesWithItsCaster) {
  const std::string keys =
      std::string(kPixelCamera) +
      R"("lights": [{"type": "directional", "direction": [1, 0, -1], "shadows": true}],)";
  for (const char* lighting : {"direct", "traced"}) {
    const Image image = draw(R"({"type": "quad", "width": 200},
        {"type": "cube", "scale": 6, "position": [10, -24, 30], "opacity": 0.4})",
                             keys, {"--lighting", lighting, "--set", "/image/bounces=0"});
    // The sRGB of 0.6 cos 45°.
    EXPECT_NEAR(pixel_of(image, 40, 24)[0], 174, 4) << lighting;
  }
}

TEST_F(Fading, AMirrorShowsTheSameFade) {
  // The cube is behind the eye.
  const Image image =
      draw(R"({"type": "quad", "width": 200, "material": {"shading": "pbr", "metallic": 1, "roughness": 0}},
      {"type": "cube", "scale": 9, "position": [32, -24, 150], "opacity": 0.4, "material": {"shading": "unlit"}})",
           std::string(kPixelCamera) + R"("lights": [],)", {"--lighting", "traced", "--background", "black"});
  // The sRGB of 0.4.
  EXPECT_NEAR(pixel_of(image, 30, 20)[0], 170, 4);
}

TEST_F(Fading, PassesShowAnObjectUntilItIsGone) {
  for (const double opacity : {0.0, 0.1}) {
    const FloatImage ids = draw_pass("id",
                                     fmt::format(R"({{"type": "quad", "width": 200}},
        {{"type": "cube", "scale": 9, "position": [32, -24, 20], "opacity": {}}})",
                                                 opacity),
                                     kPixelCamera, {});
    EXPECT_EQ(ids.values[20 * kWidth + 30], opacity == 0 ? 1 : 2) << opacity;
  }
}

TEST_F(ScreenText, SmallBlackTextHasAsMuchInkAsBlendingInSrgbGives) {
  for (const int size : {10, 14}) {
    const auto ink = [&](const char* color, const char* background, int channel) {
      const Image image =
          draw(fmt::format(R"({{"type": "text", "text": "legible\nwords", "space": "screen", "size": {},
          "position": [2, 16], "material": {{"color": "{}"}}}})",
                           size, color),
               "", {"--set", std::string("/image/background=") + background});
      double sum = 0;
      for (int i = 0; i < kWidth * kHeight; ++i) sum += image.rgba[4 * i + channel] / 255.0;
      return sum;
    };
    const double covered = ink("white", "transparent", 3);
    ASSERT_GT(covered, size * size);
    EXPECT_NEAR(kWidth * kHeight - ink("black", "white", 0), covered, 0.08 * covered) << size;
  }
}

TEST_F(Stdin, ASceneFindsItsFilesInTheCurrentFolder) {
  EXPECT_EQ(bash(R"(cat slide.json | "$0" render - -o 'out/##.png')").status, 0);
  expect_whole_slide("out");
  EXPECT_THAT(bash(R"("$0" info - <slide.json)").out, HasSubstr("32x16"));
  EXPECT_EQ(bash(R"("$0" validate - <slide.json)").status, 0);
  EXPECT_THAT(bash(R"(echo '{"objects": 1}' | "$0" validate -)").err, HasSubstr("stdin:1:13"));
}

TEST_F(Stdin, ResumeKeepsOnlyFramesOfTheSameText) {
  const auto resume = [&](const std::string& scene) {
    return bash(R"("$0" render - -o '#.png' --frames 0 --resume <)" + scene).err;
  };
  EXPECT_THAT(resume("wall.json"), HasSubstr("rendered 1"));
  EXPECT_THAT(resume("wall.json"), HasSubstr("skipped 1"));
  EXPECT_THAT(resume(" <(sed s/0f0/f00/ wall.json)"), HasSubstr("rendered 1"));
}

TEST_F(Stdin, CommandsThatReadASceneAgainRefuseIt) {
  for (const std::string words : {"golden update - --golden g", "golden check - --golden g",
                                  "farm - -o 'f/#.png' --jobs 2 --dry-run", "render - --watch"}) {
    const ProgramResult result = bash(R"("$0" )" + words + " <slide.json");
    EXPECT_EQ(result.status, 2) << words;
    EXPECT_THAT(result.err, HasSubstr("stdin")) << words;
  }
}

}  // namespace
}  // namespace tessera
