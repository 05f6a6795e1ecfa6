#include "tests/path/path_fixture.hpp"

namespace tessera {
namespace {

class GroundShadow : public PathTest {
 protected:
  static constexpr const char* kGround = R"({"type": "ground"})";

  /// The ground at `x`, under a ball of radius 1 that floats at 1.2.
  static Shot under_a_ball(double x, std::string_view keys = "") {
    return {
        .objects = {ball(kMatt, {0, 1.2, 0}), fmt::format(R"({{"type": "ground", "height": 0{}}})", keys)},
        .lights = kAmbient,
        .camera = looking_at({x, 0, 0}, {0, 0.1, 0}, 0.1),
        .subframes = 1,
        .background = "#fff"};
  }
};

TEST_F(GroundShadow, IsTheShareOfTheSkyThatIsHidden) {
  for (const double x : {0.0, 0.7, 1.5, 2.2})
    EXPECT_THAT(measure(under_a_ball(x)), IsAbout(1 - hidden_by_ball({x, 1.2, 0}), 0.01)) << x;
}

TEST_F(GroundShadow, IsBlackWithAlphaOnATransparentBackground) {
  Shot shot = under_a_ball(0.7);
  shot.background = "transparent";
  const FloatImage light = light_of_shot(shot);
  EXPECT_NEAR(mean_alpha(light), hidden_by_ball({0.7, 1.2, 0}), 0.01);
  EXPECT_THAT(mean_of(light), IsAbout(0.0, 1e-4));
}

TEST_F(GroundShadow, IsAsStrongAsItsKeySays) {
  EXPECT_THAT(measure(under_a_ball(0, R"(, "shadow": 0.4)")),
              IsAbout(1 - 0.4 * hidden_by_ball({0, 1.2, 0}), 0.01));
  EXPECT_THAT(measure(under_a_ball(0, R"(, "shadow": 0)")), IsAbout(1.0, 1e-6));
}

TEST_F(GroundShadow, TakesAwayEachLampsShareOfTheLight) {
  // The sun gives 3 parts in 5, and the ball's shadow from it lies around x = 1.6.
  for (const bool shadows : {true, false}) {
    Shot shot = under_a_ball(1.6);
    shot.lights += fmt::format(
        R"(, {{"type": "directional", "direction": [4, -3, 0], "intensity": 2.5, "shadows": {}}})", shadows);
    EXPECT_THAT(measure(shot),
                IsAbout(0.4 * (1 - hidden_by_ball({1.6, 1.2, 0})) + (shadows ? 0 : 0.6), 0.01));
  }
}

TEST_F(GroundShadow, AFaintOneIsLightenedByUnderTwoInAHundred) {
  for (const double sun : {2.0, 3.0, 5.0, 9.0}) {
    Shot shot = under_a_ball(1.6);
    // No darker is allowed, which takes more rays to tell.
    shot.size = {48, 48};
    shot.lights += fmt::format(
        R"(, {{"type": "directional", "direction": [0, -1, 0], "intensity": {}, "shadows": false}})", sun);
    EXPECT_THAT(measure(shot), IsAbout(1 - hidden_by_ball({1.6, 1.2, 0}) / (1 + sun) + 0.01, 0.01)) << sun;
  }
}

TEST_F(GroundShadow, TintsWhatAMirrorShowsAndDoesNotGlow) {
  // The camera looks up at a mirror, which shows the ground under an amber sheet, and a dim sky beyond that.
  const Vec3 passing = 0.96 * Vec3(1, light_of(0xc0), light_of(0x60));
  for (const char* background : {"#fff", "#aaa", "transparent"}) {
    const Shot shot{
        .objects = {shape("plane", kMirror, {0, 1, 0}, Vec3(0.002)),
                    shape("plane",
                          R"("shading": "pbr", "transmission": 1, "roughness": 0, "color": "#ffc060")",
                          {0, 2, 0}),
                    R"({"type": "ground", "height": 0})"},
        .lights = R"({"type": "ambient", "intensity": 0.1},
                     {"type": "directional", "direction": [0.1, -1, 0], "intensity": 100})",
        .camera = looking_at({0, 1, 0}, {0, -0.1, 0}),
        .background = background};
    EXPECT_THAT(measure(shot), IsAbout(0.1 * passing, 0.005)) << background;
  }
}

TEST_F(GroundShadow, IsTheSameUnderDirectLight) {
  Shot shot{.objects = {shape("torus", unlit("#f00")), kGround},
            .lights = R"({"type": "studio"})",
            .size = {32, 24},
            .subframes = 4,
            .denoise = true,
            .background = "#fff"};
  const FloatImage traced = light_of_shot(shot);
  shot.lighting = "direct";
  EXPECT_LT(mean_of(traced).r, 0.99);
  EXPECT_LT(worst_difference(traced, light_of_shot(shot)), 0.005);
}

TEST_F(GroundShadow, LeavesTheBackgroundExactAwayFromIt) {
  for (const char* lighting : kLightings) {
    const Image image = draw(snapshot_of({.objects = {ball(kMatt), kGround},
                                          .lights = kAmbient,
                                          .camera = looking_at(Vec3(0), {0, 9, 0}, 32),
                                          .size = {32, 32},
                                          .subframes = 4,
                                          .lighting = lighting,
                                          .denoise = true,
                                          .background = "#c86403"}));
    const auto is_changed = [&](int x, int y) { return pixel_of(image, x, y) != Rgba{200, 100, 3, 255}; };
    EXPECT_TRUE(is_changed(17, 16)) << lighting;
    EXPECT_EQ(
        count_pixels(image,
                     [&](int x, int y) { return std::hypot(x - 15.5, y - 15.5) > 8 && is_changed(x, y); }),
        0)
        << lighting;
  }
}

TEST_F(GroundShadow, EndsBeforeTheEdgeOfAnAutomaticFrame) {
  for (const Vec3 scale : {Vec3(1), Vec3(0.2, 1, 0.2), Vec3(1, 0.1, 0.4)}) {
    for (const char* camera :
         {"", R"("yaw": 100, "pitch": 10)", R"("pitch": 80, "projection": "orthographic")"}) {
      const Image image = draw(
          snapshot_of({.objects = {shape("cube", unlit("#f00"), Vec3(0), scale), kGround},
                       .lights = R"({"type": "ambient"}, {"type": "directional", "direction": [3, -1, 1]})",
                       .camera = camera,
                       .size = {96, 64},
                       .subframes = 1,
                       .lighting = "direct",
                       .background = "#fff"}));
      const auto is_shaded = [&](int x, int y) { return red_at(image, x, y) < 255; };
      EXPECT_GT(count_pixels(image, is_shaded), 20) << scale.x << camera;
      EXPECT_EQ(
          count_pixels(image, [&](int x, int y) { return (x % 95 == 0 || y % 63 == 0) && is_shaded(x, y); }),
          0)
          << scale.x << camera;
    }
  }
}

TEST_F(GroundShadow, WritesToNoPass) {
  Shot shot{.objects = {shape("cube", kMatt)},
            .lights = kAmbient,
            .camera = R"("position": [3, 4, 5])",
            .size = {16, 16},
            .subframes = 1};
  const Snapshot bare = snapshot_of(shot);
  shot.objects.emplace_back(kGround);
  const Snapshot grounded = snapshot_of(shot);
  for (const Pass which : {Pass::kDepth, Pass::kDistance, Pass::kUv, Pass::kNormal, Pass::kId})
    EXPECT_THAT(pass(grounded, which).values,
                testing::Pointwise(testing::NanSensitiveFloatEq(), pass(bare, which).values));
}

}  // namespace
}  // namespace tessera
