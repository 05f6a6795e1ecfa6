#include "core/render/film/subframes.hpp"
#include "tests/render/light_fixture.hpp"

namespace tessera {
namespace {

class Film : public LightMeter {};

TEST_F(Film, APixelTendsToTheMeanOverItsSquare) {
  Snapshot snapshot =
      flat(4, 1, 1, card({0, 0}, {2.3, 1}, R"("color": "#000", "emissive": "#fff", "emissive_strength": 8)"));
  snapshot.image.subframes = 100;
  const FloatImage light = light_in(snapshot);
  EXPECT_NEAR(value_at(light, 1, 0).r, 8, 1e-3);
  EXPECT_NEAR(value_at(light, 2, 0).r, 0.3 * 8, 0.09);
  EXPECT_EQ(value_at(light, 3, 0).r, 0);
}

TEST_F(Film, TypedColoursStayAsTypedUnderAnyExposure) {
  Snapshot snapshot = flat(40, 2, 4, card({0, 0}, {20, 2}, unlit("#0781fe")));
  snapshot.image.background = color_from_srgb(Vec4(200, 100, 3, 255) / 255.0);
  snapshot.image.exposure = 2;
  snapshot.image.tone_map = ToneMap::kAces;
  snapshot.image.subframes = 7;
  const Image image = draw(snapshot);
  EXPECT_EQ(
      count_pixels(
          image,
          [&](int x, int y) {
            return pixel_of(image, x, y) != (x < 20 ? Rgba{7, 0x81, 0xfe, 255} : Rgba{200, 100, 3, 255});
          }),
      0);
}

TEST_F(Film, AMovingEdgeBlursIntoARampAsLongAsTheShutterIsOpen) {
  for (const char* space : {R"("space": "screen", "corners": [[-99, -9], [20, -9], [20, 9], [-99, 9]])",
                            R"("corners": [[-99, 9, 0], [0, 9, 0], [0, -9, 0], [-99, -9, 0]])"}) {
    const FloatImage light = light_in(snap(with_objects(
        fmt::format(
            R"({{"type": "quad", {}, "material": {{"shading": "unlit"}}, "position": {{"keys": [[-1, [-40, 0, 0]], [1, [40, 0, 0]]]}}}})",
            space),
        R"("image": {"width": 40, "height": 1}, "camera": {"projection": "orthographic", "height": 1, "position": [0, 0, 5], "shutter": 0.5})")));
    // The edge cuts the 64 subframes in two, give or take a couple.
    for (int x = 0; x < 40; ++x)
      EXPECT_NEAR(value_at(light, x, 0).r, std::clamp((29.5 - x) / 20, 0.0, 1.0), 2.5 / 64) << x;
  }
}

TEST_F(Film, AnEdgeOutOfFocusIsTheShadowOfTheLens) {
  // At depth 5, a lens of radius 1 that is focused on 10 spreads a point by 0.1 rad, which is 10 pixels.
  for (const double depth : {5.0, 10.0}) {
    const FloatImage light = light_in(snap(with_objects(
        fmt::format(
            R"({{"type": "quad", "corners": [[-99, 99, {0}], [0, 99, {0}], [0, -99, {0}], [-99, -99, {0}]], "material": {{"shading": "unlit"}}}})",
            10 - depth),
        fmt::format(
            R"("image": {{"width": 40, "height": 1, "subframes": 256}}, "camera": {{"position": [0, 0, 10], "aperture": 1, "fov": {}}})",
            glm::degrees(2 * std::atan(0.005))))));
    for (int x = 0; x < 40; ++x) {
      const double t = std::clamp((x - 19.5) / (depth == 5 ? 10 : 0.1), -1.0, 1.0);
      EXPECT_NEAR(value_at(light, x, 0).r, (std::acos(t) - t * std::sqrt(1 - t * t)) / std::numbers::pi, 0.02)
          << x;
    }
  }
}

// A hexagonal packing of n points in the unit disc has a spacing of 1.9 / √n.
TEST_F(Film, PointsOnTheLensKeepTheirDistance) {
  for (const int count : {8, 16, 64, 100, 256}) {
    Snapshot snapshot;
    snapshot.camera.aperture = 1;
    snapshot.image.subframes = count;
    const std::vector<Subframe> subframes = subframes_of(snapshot);
    double least = 2;
    for (int i = 0; i < count; ++i) {
      for (int k = 0; k < i; ++k)
        least = std::min(least, glm::distance(subframes[i].on_lens, subframes[k].on_lens));
    }
    EXPECT_GT(least * std::sqrt(count), 1.5) << count;
  }
}

TEST_F(Film, AGentleGradientIsDitheredToItsTrueMean) {
  Snapshot snapshot = flat(256, 64, 1, card({0, 0}, {256, 64}, R"("color": "#404040")"),
                           R"({"type": "point", "position": [0, -32, 900]})");
  snapshot.image.subframes = 4;
  const FloatImage light = light_in(snapshot);
  const Image image = draw(snapshot);
  for (int x = 0; x < 256; ++x) {
    double error = 0;
    for (int y = 0; y < 64; ++y) error += red_at(image, x, y) - level_of(value_at(light, x, y).r);
    EXPECT_NEAR(error / 64, 0, 0.15) << x;
  }
}

TEST_F(Film, KhronosNeutralFollowsItsPublishedFormula) {
  for (const double strength : {0.05, 0.6, 1.5, 20.0}) {
    Vec3 color = Vec3(1, light_of(0xa0), light_of(0x50)) * strength;
    color -= color.b < 0.08 ? color.b - 6.25 * color.b * color.b : 0.04;
    if (const double peak = color.r; peak >= 0.76) {
      const double rolled = 1 - 0.24 * 0.24 / (peak + 0.24 - 0.76);
      color = glm::mix(color * rolled / peak, Vec3(rolled), 1 - 1 / (0.15 * (peak - rolled) + 1));
    }
    for (const int subframes : {1, 4}) {
      const Image image = draw(
          patch(fmt::format(R"("emissive": "#ffa050", "emissive_strength": {})", strength), "", {0, 0, 1},
                fmt::format(R"("width": 1, "height": 1, "tone_map": "khronos-neutral", "subframes": {})",
                            subframes)));
      for (int c = 0; c < 3; ++c) EXPECT_NEAR(pixel_of(image, 0, 0)[c], level_of(color[c]), 1) << strength;
    }
  }
}

}  // namespace

}  // namespace tessera
