#include "tests/path/path_fixture.hpp"

namespace tessera {
namespace {

/// Each scene is a square from -2 to 2, seen from above. A ball behind the camera makes its light noisy.
class Denoiser : public PathTest {
 protected:
  static constexpr int kSide = 48;

  static Vec3 point_at(int x, int y) { return Vec3(x + 0.5, kSide / 2.0, y + 0.5) * (4.0 / kSide) - 2.0; }
  static double open_sky(Vec3 point) { return 1 - hidden_by_ball(Vec3(0, 3, 0) - point, 2); }

  /// Its cells are two pixels wide.
  static std::string chequered(double y = 0) {
    return shape("plane",
                 R"("texture": {"checker": {"cells": 24, "colors": ["#fff", "#c84"]}, "filter": "nearest"})",
                 {0, y, 0}, Vec3(2));
  }
  static Vec3 chequer_at(int x, int y) {
    return (x / 2 + y / 2) % 2 == 0 ? Vec3(1) : Vec3(light_of(0xcc), light_of(0x88), light_of(0x44));
  }

  static Shot under_a_ball(const std::string& floor, const std::string& lights = kAmbient) {
    return {.objects = {floor, ball(kBlack, {0, 3, 0}, 2)},
            .lights = lights,
            .camera = looking_at(Vec3(0), {0, 0.5, 0}, 4),
            .size = {kSide, kSide},
            .subframes = 16};
  }

  /// The error falls by half, no pixel is far off, and the mean stays.
  template <class Truth>
  void expect_cleaned(Shot shot, const Truth& truth) {
    const auto root_mean_square = [&](const FloatImage& light) {
      double sum = 0;
      for (int y = 0; y < kSide; ++y)
        for (int x = 0; x < kSide; ++x)
          sum += std::pow(glm::distance(value_at(light, x, y), Vec3(truth(x, y))), 2);
      return std::sqrt(sum / (3 * kSide * kSide));
    };
    const FloatImage noisy = light_of_shot(shot);
    shot.denoise = true;
    const FloatImage clean = light_of_shot(shot);
    EXPECT_LT(root_mean_square(clean), 0.5 * root_mean_square(noisy));
    EXPECT_LT(worst_error(clean, truth), 0.1);
    EXPECT_THAT(mean_of(clean), IsWithin(0.01, mean_of(noisy)));
  }
};

TEST_F(Denoiser, SmoothsASoftShadow) {
  expect_cleaned(under_a_ball(level(kMatt)), [](int x, int y) { return open_sky(point_at(x, y)); });
}

TEST_F(Denoiser, KeepsATexture) {
  expect_cleaned(under_a_ball(chequered()),
                 [](int x, int y) { return chequer_at(x, y) * open_sky(point_at(x, y)); });
}

TEST_F(Denoiser, KeepsTheEdgeOfAHardShadow) {
  // A low sun passes under the ball, and a far wall, too narrow to hide any sky, shades half the floor.
  Shot shot = under_a_ball(
      level(kMatt),
      R"({"type": "ambient"}, {"type": "directional", "direction": [0, -7, -24], "intensity": 2})");
  shot.objects.push_back(shape("cube", kBlack, {-2, 70, 240}, Vec3(2)));
  expect_cleaned(shot,
                 [](int x, int y) { return open_sky(point_at(x, y)) + (x < kSide / 2 ? 0 : 2 * 7 / 25.0); });
}

TEST_F(Denoiser, KeepsAStepInDepth) {
  // The floor lies so far below the ledge that nothing hides its sky.
  Shot shot = under_a_ball(shape("plane", kMatt, {-1, 0, 0}, {1, 1, 2}));
  shot.objects.push_back(shape("plane", kMatt, {0, -100, 0}, Vec3(2)));
  expect_cleaned(shot, [](int x, int y) { return x < kSide / 2 ? open_sky(point_at(x, y)) : 1; });
}

TEST_F(Denoiser, KeepsATextureBehindGlass) {
  Shot shot = under_a_ball(chequered());
  shot.objects.push_back(level(R"("shading": "pbr", "transmission": 1, "roughness": 0, "ior": 1)", 0.2));
  expect_cleaned(shot, [](int x, int y) { return chequer_at(x, y) * open_sky(point_at(x, y)); });
}

TEST_F(Denoiser, KeepsATextureInAMirror) {
  Shot shot{.objects = {level(kMirror), chequered(1)},
            .lights = R"({"type": "directional", "direction": [0, 1, 0], "shadows": false})",
            .camera = looking_at(Vec3(0), {0, 0.5, 0}, 4),
            .size = {kSide, kSide},
            .subframes = 16,
            .denoise = true,
            .bounces = 1};
  EXPECT_LT(worst_error(light_of_shot(shot), chequer_at), 0.01);
}

}  // namespace
}  // namespace tessera
