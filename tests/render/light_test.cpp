#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

class Lights : public RenderTest {
 protected:
  static constexpr std::string_view kSlantedSun =
      R"({"type": "directional", "direction": [1, 0, -1], "shadows": true})";

  /// A floor under a square from 10 to 20 that floats 20 above it.
  Snapshot square_over_floor(std::string_view light, std::string_view material = "") {
    return flat(64, 32, 4, card({10, 10}, {20, 20}, material, 20, 20) + "," + card({0, 0}, {64, 32}, ""),
                light);
  }

  double head_on(std::string_view material, std::string_view light) {
    return red_at(draw(flat(2, 2, 1, card({0, 0}, {2, 2}, material), light)), 0, 0);
  }
};

TEST_F(Lights, PhongFollowsItsFormula) {
  const double facing = std::sqrt(0.5);
  const double highlight = std::pow(std::cos(std::numbers::pi / 8), 10);
  EXPECT_NEAR(
      head_on(
          R"("color": "#808080", "specular": "#a0a0a0", "shininess": 10, "emissive": "#303030")",
          R"({"type": "ambient", "intensity": 0.1}, {"type": "directional", "direction": [1, 0, -1], "intensity": 0.8})"),
      level_of(light_of(0x80) * (0.1 + 0.8 * facing) + light_of(0xa0) * 0.8 * highlight + light_of(0x30)),
      0.6);
}

// Seen and lit along the normal, glTF's distribution is 1/(π·α²), its visibility 1/4 and its Fresnel term F0.
TEST_F(Lights, PbrMatchesTheGltfSpecificationHeadOn) {
  const std::string_view light = R"({"type": "directional", "direction": [0, 0, -1], "intensity": 0.5})";
  const double lobe = 1 / (4 * std::pow(0.7, 4));
  const double base = light_of(0xc0);
  EXPECT_NEAR(head_on(R"("shading": "pbr", "color": "#c0c0c0", "roughness": 0.7, "metallic": 1)", light),
              level_of(0.5 * base * lobe), 0.6);
  EXPECT_NEAR(head_on(R"("shading": "pbr", "color": "#c0c0c0", "roughness": 0.7, "metallic": 0)", light),
              level_of(0.5 * (0.96 * base + 0.04 * lobe)), 0.6);
}

TEST_F(Lights, AMirrorShowsTheEnvironment) {
  const std::string_view mirror = R"("shading": "pbr", "roughness": 0, "metallic": 1)";
  EXPECT_EQ(head_on(mirror, ""), 0);
  EXPECT_GT(head_on(mirror, R"({"type": "environment"})"), 128);
}

TEST_F(Lights, ExposureAndToneMapActOnLitColourOnly) {
  Snapshot snapshot = flat(
      2, 1, 1, card({0, 0}, {1, 1}, R"("color": "#404040")") + "," + card({1, 0}, {2, 1}, unlit("#f0f0f0")),
      R"({"type": "ambient"})");
  snapshot.image.exposure = 2;
  snapshot.image.tone_map = ToneMap::kNeutral;
  EXPECT_NEAR(red_at(draw(snapshot), 0, 0), level_of(4 * light_of(0x40)), 0.6);
  EXPECT_EQ(red_at(draw(snapshot), 1, 0), 0xf0);
  snapshot.image.exposure = 5;
  EXPECT_THAT(red_at(draw(snapshot), 0, 0), AllOf(testing::Gt(level_of(0.76)), testing::Lt(255)));
}

TEST_F(Lights, ASunsShadowLiesWhereGeometryPutsIt) {
  const Image image = draw(square_over_floor(kSlantedSun));
  EXPECT_EQ(count_pixels(image,
                         [&](int x, int y) {
                           const bool shaded = x >= 30 && x < 40 && y >= 10 && y < 20;
                           return std::abs(red_at(image, x, y) - (shaded ? 0 : level_of(std::sqrt(0.5)))) > 1;
                         }),
            0);
}

TEST_F(Lights, ABulbsShadowSpreadsAcrossTheFacesOfItsCube) {
  // From twice the square's height its shadow is twice as large: from 32 to 52, and from 5 to 25.
  const Image image =
      draw(square_over_floor(R"({"type": "point", "position": [-12, -15, 40], "shadows": true})"));
  EXPECT_EQ(count_pixels(image,
                         [&](int x, int y) {
                           const double unshadowed =
                               40 / glm::distance(Vec3(x + 0.5, y + 0.5, 0), Vec3(-12, 15, 40));
                           return (light_of(red_at(image, x, y)) < unshadowed / 2) !=
                                  (x >= 32 && x < 52 && y >= 5 && y < 25);
                         }),
            0);
}

TEST_F(Lights, ACutOutCastsItsShapeAndGlassItsShare) {
  Snapshot cut = square_over_floor(kSlantedSun, R"("alpha": "mask")");
  set_texture(cut, painted_image(2, 1, [](int x, int) { return Rgba{255, 255, 255, 255 * x}; }));
  const Image image = draw(cut);
  EXPECT_EQ(red_at(image, 32, 15), red_at(image, 50, 15));
  EXPECT_EQ(red_at(image, 37, 15), 0);
  EXPECT_NEAR(red_at(draw(square_over_floor(kSlantedSun, R"("color": [1, 1, 1, 0.25])")), 35, 15),
              level_of(0.75 * std::sqrt(0.5)), 1);
}

TEST_F(Lights, EachPaneIsDimmedOnlyByThoseBeforeIt) {
  // The sun reaches the two lower panes through the upper one, which the camera sees beside them.
  const std::string_view glass = R"("color": [1, 1, 1, 0.5])";
  const Image image =
      draw(flat(64, 8, 4,
                card({0, 0}, {10, 8}, glass, 40, 40) + "," + card({20, 0}, {30, 8}, glass, 20, 20) + "," +
                    card({40, 0}, {50, 8}, glass),
                kSlantedSun));
  const double in_sun = 0.5 * std::sqrt(0.5);
  for (const auto& [x, share] : {std::pair{5, 1.0}, {25, 0.5}, {45, 0.25}})
    EXPECT_NEAR(red_at(image, x, 4), level_of(in_sun * share), 1) << x;
}

TEST_F(Lights, ACutOutFinerThanTheMapDimsByItsShare) {
  Snapshot snapshot = square_over_floor(kSlantedSun, R"("alpha": "mask")");
  set_texture(snapshot, painted_image(16384, 1, [](int x, int) {
                return Rgba{255, 255, 255, x % 4 == 0 ? 255 : 0};
              }));
  EXPECT_NEAR(red_at(draw(snapshot), 35, 15), level_of(0.75 * std::sqrt(0.5)), 2);
}

TEST_F(Lights, AShadowStaysSharpOnAVastFloorOfTheSameMesh) {
  const Image image =
      draw(flat(64, 32, 4, R"({"type": "mesh", "faces": [[0, 1, 2, 3], [4, 5, 6, 7]], "vertices":
      [[-2e4,-2e4,0], [2e4,-2e4,0], [2e4,2e4,0], [-2e4,2e4,0], [10,-10,20], [10,-20,20], [20,-20,20], [20,-10,20]]})",
                kSlantedSun));
  EXPECT_LT(red_at(image, 35, 15), 30);
  for (const int x : {5, 24, 46, 60}) EXPECT_NEAR(red_at(image, x, 15), level_of(std::sqrt(0.5)), 1) << x;
}

TEST_F(Lights, NoLightLeaksUnderAThinWall) {
  // The camera sees only the wall's unlit side and the floor in its shadow.
  const Image image =
      draw(snap(with_objects(R"({"type": "plane", "scale": 50}, )" + card({-40, -20}, {40, 0}, ""),
                             R"("image": {"width": 200, "height": 100}, "camera": {"position": [1, 3, 6]},
         "lights": [{"type": "directional", "direction": [-1, -2, 2], "shadows": true}])")));
  EXPECT_EQ(count_pixels(image, [&](int x, int y) { return red_at(image, x, y) > 30; }), 0);
}

TEST_F(Lights, ShadowsLeaveNoMarkWhereNothingIsInTheWay) {
  const std::string_view ball = R"({"type": "sphere", "segments": 24})";
  const std::string_view room = R"({"type": "cube", "scale": 6})";
  for (const std::string_view object : {ball, room}) {
    Snapshot snapshot =
        snap(with_objects(object, R"("image": {"width": 96, "height": 96}, "camera": {"position": [2, 2, 2]},
        "lights": [{"type": "point", "position": [1.5, 0.5, -1], "shadows": true}])"));
    const Image shadowed = draw(snapshot);
    snapshot.lights[0].shadows = false;
    const Image plain = draw(snapshot);
    EXPECT_EQ(count_pixels(plain,
                           [&](int x, int y) {
                             return light_of(red_at(plain, x, y)) - light_of(red_at(shadowed, x, y)) > 0.05;
                           }),
              0)
        << object;
  }
}

TEST_F(Lights, AShadowHoldsStillUnderAMovingCameraAndFollowsItsCaster) {
  Snapshot snapshot =
      square_over_floor(R"({"type": "directional", "direction": [1, -0.13, -1.1], "shadows": true})");
  const Image before = draw(snapshot);
  snapshot.camera.eye.x -= 3;
  const Image panned = draw(snapshot);
  EXPECT_EQ(count_pixels(panned,
                         [&](int x, int y) {
                           return x < 60 && std::abs(red_at(panned, x + 3, y) - red_at(before, x, y)) > 2;
                         }),
            0);
  snapshot.camera.eye.x += 3;
  snapshot.instances[0].to_world[3].x += 15;
  EXPECT_EQ(red_at(before, 33, 17), 0);
  EXPECT_GT(red_at(draw(snapshot), 33, 17), 0);
  EXPECT_EQ(red_at(draw(snapshot), 48, 17), 0);
}

TEST_F(Lights, TheNormalAndDistancePassesAreInWorldTerms) {
  const Snapshot snapshot = snap(
      with_objects(R"({"type": "plane", "scale": 50})",
                   R"("image": {"width": 3, "height": 3}, "camera": {"position": [0, 3, 4], "fov": 90})"));
  EXPECT_LT(glm::distance(value_at(pass(snapshot, Pass::kNormal), 0, 1), Vec3(0, 1, 0)), 1e-5);
  EXPECT_NEAR(value_at(pass(snapshot, Pass::kDepth), 0, 1).x, 5, 1e-4);
  EXPECT_NEAR(value_at(pass(snapshot, Pass::kDistance), 0, 1).x, 5 * std::hypot(1, 2 / 3.0), 1e-4);
}

}  // namespace
}  // namespace tessera
