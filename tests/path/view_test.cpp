// What the camera's lens, shutter and mappings do still holds under rays.

#include "tests/path/path_fixture.hpp"

namespace tessera {
namespace {

class TracedView : public PathTest {
 protected:
  /// A chequered quad that is no parallelogram, at a height.
  static std::string trapezium(double y, std::string_view mapping, std::string_view material = kBright) {
    return quad(
        {Vec3(-0.3, y, -0.9), Vec3(0.4, y, -0.7), Vec3(1, y, 0.9), Vec3(-0.9, y, 0.8)},
        fmt::format(R"({}, "mapping": "{}", "texture": {{"checker": {{"cells": 4}}}})", material, mapping));
  }

  static double mean_difference(const FloatImage& a, const FloatImage& b) {
    double sum = 0;
    for (std::size_t i = 1; i < a.values.size(); i += 4) sum += std::abs(a.values[i] - b.values.at(i));
    return sum / (a.width * a.height);
  }

  /// Its edge is at x = 0 at frame 0, and moves by 40 a frame.
  static std::string sliding(std::string_view material) {
    return fmt::format(R"({{"type": "plane", "scale": 50, "material": {{{}}},
        "position": {{"keys": [[-1, [-90, 1, 0]], [1, [-10, 1, 0]]]}}}})",
                       material);
  }
};

TEST_F(TracedView, InAMirrorATextureLiesAsUnderScreenToPlane) {
  Shot shot{.objects = {trapezium(-2, "screen-to-plane")},
            .camera = R"("position": [0, 1, 0], "up": [0, 0, -1])",
            .size = {32, 32},
            .subframes = 16,
            .lighting = "direct"};
  const FloatImage virtual_image = light_of_shot(shot);
  shot.lighting = "traced";
  for (const char* mapping : kMappingNames) {
    shot.objects = {level(kMirror), trapezium(2, mapping)};
    EXPECT_LT(mean_difference(light_of_shot(shot), virtual_image), 0.01) << mapping;
  }
}

TEST_F(TracedView, ThroughGlassATextureLiesAsUnderScreenToPlane) {
  for (const char* lighting : kLightings) {
    Shot shot{.objects = {trapezium(-2, "screen-to-plane")},
              .camera = R"("position": [0, 1, 0], "up": [0, 0, -1])",
              .size = {32, 32},
              .subframes = 16,
              .lighting = lighting};
    const FloatImage bare = light_of_shot(shot);
    shot.objects = {level(R"("shading": "pbr", "transmission": 1, "roughness": 0, "ior": 1)"),
                    trapezium(-2, "affine")};
    EXPECT_LT(mean_difference(light_of_shot(shot), bare), 0.01) << lighting;
  }
}

TEST_F(TracedView, EachMappingStillShows) {
  std::vector<FloatImage> pictures;
  for (const char* mapping : kMappingNames) {
    Shot shot{.objects = {trapezium(0, mapping, kMatt)},
              .lights = kAmbient,
              .camera = R"("position": [0, 1.2, 1.6], "fov": 60)",
              .size = {32, 32},
              .subframes = 8,
              .denoise = true};
    pictures.push_back(light_of_shot(shot));
    shot.lighting = "direct";
    EXPECT_LT(worst_difference(pictures.back(), light_of_shot(shot)), 0.02) << mapping;
  }
  for (std::size_t i = 1; i < pictures.size(); ++i)
    EXPECT_GT(worst_difference(pictures[i], pictures[0]), 0.3) << kMappingNames.at(i);
}

TEST_F(TracedView, LinesPointsAndScreenQuadsAreDrawnButTakeNoPart) {
  const char* red = R"("color": "#f00", "line_width": 4, "point_size": 4)";
  const std::vector<std::string> bystanders{
      shape("lines", red, {0, 1, 0}, Vec3(1), R"("points": [[-1, 0, -1], [1, 0, 1]])"),
      shape("mesh", red, {0, 1, 0}, Vec3(1), R"("vertices": [[0, 0, 0], [0.5, 0, 0.5]])"),
      shape("plane", red + std::string(R"(, "draw": "wireframe")"), {0, 1, 0}, Vec3(0.5)),
      shape("plane", red + std::string(R"(, "draw": "points")"), {0, 1, 0}, Vec3(0.5))};
  for (const char* floor : {kMatt, kMirror}) {
    Shot shot{.objects = bystanders,
              .lights = fmt::format("{}, {}", kAmbient, kNoon),
              .camera = looking_at(Vec3(0), {0, 0.5, 0}, 2),
              .size = {16, 16},
              .subframes = 4};
    shot.objects.insert(shot.objects.end(), {level(floor), R"({"type": "quad", "space": "screen",
        "corners": [[0, 0], [4, 0], [4, 16], [0, 16]], "material": {"color": "#0f0"}})"});
    const FloatImage light = light_of_shot(shot);
    const FloatImage bare =
        light_of_shot({{level(floor)}, shot.lights, shot.camera, shot.size, shot.subframes});
    EXPECT_LT(worst_error(light, [&](int x, int y) { return x < 4 ? Vec3(0, 1, 0) : value_at(bare, x, y); }),
              1e-4);
  }
  for (const std::string& bystander : bystanders) {
    Shot shot{.objects = {bystander, level(kMatt)},
              .lights = kAmbient,
              .camera = looking_at(Vec3(0), {0, 2, 0}, 2),
              .size = {16, 16},
              .subframes = 4,
              .denoise = true};
    const FloatImage traced = light_of_shot(shot);
    shot.lighting = "direct";
    EXPECT_LT(mean_of(traced).g, 0.95) << bystander;
    EXPECT_LT(worst_difference(traced, light_of_shot(shot)), 0.01) << bystander;
  }
}

TEST_F(TracedView, AMovingThingsShadowAndReflectionBlur) {
  const auto covered = [](int x, int) { return std::clamp((29.5 - x) / 20, 0.0, 1.0); };
  Shot shot{.objects = {level(kMatt), sliding(kBlack)},
            .lights = kNoon,
            .camera = looking_at(Vec3(0), {0, 0.5, 0}, 1) + R"(, "shutter": 0.5)",
            .size = {40, 1}};
  EXPECT_LT(worst_error(light_of_shot(shot), [&](int x, int y) { return 1 - covered(x, y); }), 2.5 / 64);
  shot.objects = {level(kMirror), sliding(kBright)};
  shot.lights = "";
  EXPECT_LT(worst_error(light_of_shot(shot), covered), 2.5 / 64);
}

TEST_F(TracedView, AStillThingsShadowMovesWithTheFloorPastAMovingCamera) {
  const Shot shot{
      .objects = {level(kMatt), left_of(0, kBlack, 1)},
      .lights = kNoon,
      .camera = R"("projection": "orthographic", "height": 1, "rotate": [-90, 0, 0], "shutter": 0.5,
                               "position": {"keys": [[-1, [-40, 0.5, 0]], [1, [40, 0.5, 0]]]})",
      .size = {40, 1}};
  EXPECT_LT(worst_error(light_of_shot(shot), [](int x, int) { return std::clamp((x - 9.5) / 20, 0.0, 1.0); }),
            2.5 / 64);
}

TEST_F(TracedView, AReflectionIsInFocusAtTheDepthOfItsImage) {
  // The mirror is at depth 2 and the image at 5. Focused on 10, a lens of radius 1 spreads it by 10 pixels.
  for (const double focus : {5.0, 10.0}) {
    const Shot shot{.objects = {level(kMirror), left_of(0, kBright, 3)},
                    .camera = fmt::format(
                        R"("position": [0, 2, 0], "up": [0, 0, -1], "aperture": 1, "focus": {}, "fov": {})",
                        focus, glm::degrees(2 * std::atan(0.005))),
                    .size = {40, 1},
                    .subframes = 256};
    const auto share_of_lens = [&](int x, int) {
      const double t = std::clamp((x - 19.5) / (focus == 10 ? 10 : 0.1), -1.0, 1.0);
      return (std::acos(t) - t * std::sqrt(1 - t * t)) / std::numbers::pi;
    };
    EXPECT_LT(worst_error(light_of_shot(shot), share_of_lens), 0.02) << focus;
  }
}

TEST_F(TracedView, AFrameTellsItsProgressAndCanBeAbandoned) {
  const Snapshot snapshot =
      snapshot_of({.objects = {shape("torus", kMatt)}, .lights = kAmbient, .subframes = 8, .denoise = true});
  const Image whole = draw(snapshot);
  std::vector<double> shares;
  const FrameRequest request{.on_progress = [&](double share) {
    shares.push_back(share);
    if (share >= 0.5) throw std::runtime_error("enough");
  }};
  Image image;
  EXPECT_THROW(renderer.render(snapshot, image, request), std::runtime_error);
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_LT(shares.back(), 1);
  EXPECT_TRUE(draw(snapshot).rgba == whole.rgba);
}

}  // namespace
}  // namespace tessera
