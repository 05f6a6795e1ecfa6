// Cameras, and colours that must come through a picture unharmed.

#include <cmath>

#include "core/math/box.hpp"
#include "tests/cli/drawing_fixture.hpp"

namespace tessera {
namespace {

using Viewing = DrawingTest;

TEST_F(Viewing, ACameraStraightAboveOrBelowItsTargetGivesAPicture) {
  for (const char* camera :
       {R"("position": [0, 3, 0])", R"("position": [0, -3, 0])", R"("distance": 3, "pitch": 90)"}) {
    const Image image = draw(R"({"type": "plane"})", fmt::format(R"("camera": {{"fov": 90, {}}},)", camera));
    // The view is 6 units high, so the plane's 2 units are 16 pixels.
    const auto is_wrong = [&](int x, int y) {
      return pixel_of(image, x, y)[3] != (x >= 24 && x < 40 && y >= 16 && y < 32 ? 255 : 0);
    };
    EXPECT_EQ(count_pixels(is_wrong), 0) << camera;
  }
}

TEST_F(Viewing, ACameraOnItsTargetIsAnErrorThatSaysSo) {
  const ProgramResult result =
      run(R"({"type": "cube"})", R"("camera": {"position": [1, 2, 3], "look_at": [1, 2, 3]},)", {});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, testing::HasSubstr("the camera is on its target"));
  EXPECT_FALSE(std::filesystem::exists(folder / "0.png"));
}

TEST_F(Viewing, AVastFloorReachesTheFeetOfTheCamera) {
  for (const char* aim : {R"("rotate": [0, 0, 0])", R"("look_at": [0, 2, -1])"}) {
    const Image image = draw(R"({"type": "plane", "scale": 1e7})",
                             fmt::format(R"("camera": {{"position": [0, 2, 0], {}}},)", aim));
    const auto is_wrong = [&](int x, int y) {
      return pixel_of(image, x, y)[3] != (y < kHeight / 2 ? 0 : 255);
    };
    EXPECT_EQ(count_pixels(is_wrong), 0) << aim;
  }
}

TEST_F(Viewing, OneFramingHoldsEveryFrameOfWhatMoves) {
  constexpr Rgba kRed{255, 0, 0, 255};
  const std::string objects = R"(
      {"type": "cube", "position": [0, -3, 0], "material": {"color": "#f00"}},
      {"type": "sphere", "position": {"keys": [[0, [-7, 0, 0]], [4, [0, 4, 1]], [8, [6, 1, -2]]], "ease": "spline"}})";
  const Image first = draw(objects, R"("animation": {"frames": 9},)", {"--shading", "unlit"});
  Box swept;
  for (int number = 0; number < 9; ++number) {
    const Image image = frame(number);
    const auto has_jittered = [&](int x, int y) {
      return (pixel_of(image, x, y) == kRed) != (pixel_of(first, x, y) == kRed);
    };
    EXPECT_EQ(count_pixels(has_jittered), 0) << number;
    for (int i = 0; i < kWidth * kHeight; ++i) {
      if (pixel_of(image, i % kWidth, i / kWidth)[3] > 0) swept.add(Vec3(i % kWidth, i / kWidth, 0));
    }
  }
  EXPECT_GT(count_pixels([&](int x, int y) { return pixel_of(first, x, y) == kRed; }), 20);
  EXPECT_GE(std::min({swept.low.x, swept.low.y, kWidth - 1 - swept.high.x, kHeight - 1 - swept.high.y}), 2);
  EXPECT_GT(std::max(swept.size().x / kWidth, swept.size().y / kHeight), 0.85);
}

TEST_F(Viewing, TheStudioRigGivesEachSideOfAGreyCubeItsOwnShade) {
  const Image image = draw(R"({"type": "cube", "material": {"color": "#ccc"}})");
  const int top = pixel_of(image, 32, 7)[0];
  const int front = pixel_of(image, 26, 26)[0];
  const int side = pixel_of(image, 43, 22)[0];
  EXPECT_GE(std::min({std::abs(top - front), std::abs(front - side), std::abs(side - top)}), 15);
  EXPECT_GT(std::min({top, front, side}), 80);
  EXPECT_LT(std::max({top, front, side}), 230);
}

TEST_F(Viewing, TheStudioRigLightsAWhiteBallFullyWithoutClipping) {
  const Image image = draw(R"({"type": "sphere"})");
  EXPECT_GT(count_pixels([&](int x, int y) { return pixel_of(image, x, y)[0] > 240; }), 100);
  EXPECT_LT(count_pixels([&](int x, int y) { return pixel_of(image, x, y)[0] == 255; }), 30);
}

TEST_F(Viewing, OrthographicDepthIsTheTrueDistanceAlongTheViewAxis) {
  // The plane is z = x / 2 + y / 4.
  const FloatImage depth = draw_pass(
      "depth", R"({"type": "quad", "corners": [[0, 0, 0], [64, 0, 32], [64, -48, 20], [0, -48, -12]]})",
      kPixelCamera, {});
  const auto is_wrong = [&](int x, int y) {
    return !(std::abs(depth.values[y * kWidth + x] - (100 - (x + 0.5) / 2 + (y + 0.5) / 4)) < 1e-3);
  };
  EXPECT_EQ(count_pixels(is_wrong), 0);
}

TEST_F(Viewing, ADistantCheckerOfSingleTexelsIsAnEvenGrey) {
  // Half of white's light is level 187.5. The second side is no power of two.
  for (const int side : {256, 300}) {
    write_image(folder / "checker.png", painted_image(side, side, [](int x, int y) {
                  return (x + y) % 2 == 0 ? Rgba{255, 255, 255, 255} : Rgba{0, 0, 0, 255};
                }));
    for (const std::string mapping : kMappingNames) {
      const Image image =
          draw(R"({"type": "plane", "material": {"shading": "unlit", "texture": {"file": "checker.png"}}})",
               R"("camera": {"distance": 5, "yaw": 20, "pitch": 25},)", {"--mapping", mapping});
      const auto is_uneven = [&](int x, int y) {
        const Rgba pixel = pixel_of(image, x, y);
        return pixel[3] == 255 && pixel[1] != 187 && pixel[1] != 188;
      };
      EXPECT_GT(count_drawn(image), 200);
      EXPECT_EQ(count_pixels(is_uneven), 0) << mapping << " " << side;
    }
  }
}

TEST_F(Viewing, ARampAtOneTexelAPixelKeepsEveryLevelInPlace) {
  const Image ramp = painted_image(256, 4, [](int x, int y) {
    return Rgba{x, 255 - x, (x + 64 * y) % 256, 255};
  });
  write_image(folder / "ramp.png", ramp);
  for (const std::string mapping : kMappingNames) {
    for (const std::string filter : {"nearest", "bilinear", "trilinear", "anisotropic"}) {
      const Image image = draw(
          R"({"type": "quad", "corners": [[-64, 1, 0], [64, 1, 0], [64, -1, 0], [-64, -1, 0]],
                                   "material": {"shading": "unlit", "texture": {"file": "ramp.png"}}})",
          R"("camera": {"distance": 1, "fov": 90},)",
          {"--size", "256x4", "--mapping", mapping, "--set", "/objects/0/material/texture/filter=" + filter});
      EXPECT_TRUE(image.rgba == ramp.rgba) << mapping << " " << filter;
    }
  }
}

/// An orange disc among texels that are transparent but green.
class CutOut : public DrawingTest {
 protected:
  CutOut() {
    write_image(folder / "disc.png", painted_image(16, 16, [](int x, int y) {
                  return std::hypot(x - 7.5, y - 7.5) < 6 ? kOrange : Rgba{0, 255, 0, 0};
                }));
  }

  static std::string disc(double scale) {
    return fmt::format(R"({{"type": "plane", "rotate": [70, 0, 20], "position": [0, 0, 1], "scale": {},
                            "material": {{"shading": "unlit", "texture": {{"file": "disc.png"}}}}}},)",
                       scale);
  }

  static constexpr Rgba kOrange{255, 128, 0, 255};
  static constexpr std::string_view kCamera = R"("camera": {"distance": 5},)";
};

TEST_F(CutOut, HasNoFringeOnATransparentBackground) {
  const std::string ball = R"({"type": "sphere", "material": {"shading": "unlit", "color": "#ff8000"}})";
  for (const std::string& object : {disc(1.2), disc(0.3), ball}) {
    const Image image = draw(object, kCamera);
    const auto is_edge = [&](int x, int y) { return pixel_of(image, x, y)[3] % 255 != 0; };
    const auto is_fringe = [&](int x, int y) {
      const Rgba pixel = pixel_of(image, x, y);
      return pixel[3] > 0 && !is_within(1, pixel, {255, 128, 0, pixel[3]});
    };
    EXPECT_GT(count_pixels(is_edge), 10) << object;
    EXPECT_EQ(count_pixels(is_fringe), 0) << object;
  }
}

TEST_F(CutOut, MakesNoHoleInWhatIsOpaqueBehindIt) {
  const std::string wall = R"({"type": "plane", "rotate": [90, 0, 0], "position": [0, 0, -1], "scale": 9,
                               "material": {"shading": "unlit", "color": "#ff8000"}},)";
  for (const std::string& objects : {disc(1.2) + wall, wall + disc(1.2)}) {
    const Image image = draw(objects, kCamera);
    EXPECT_EQ(count_pixels([&](int x, int y) { return pixel_of(image, x, y) != kOrange; }), 0);
  }
}

}  // namespace
}  // namespace tessera
