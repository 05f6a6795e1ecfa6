#include <random>

#include "core/scene/evaluate/track.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

using SceneTracks = SceneTest;

TEST(Track, EasesFollowTheirFormulasAndHoldAtTheEnds) {
  for (const double frame : {-5.0, 2.0, 3.0, 6.5, 10.0, 99.0}) {
    const double t = std::clamp((frame - 2) / 8, 0.0, 1.0);
    const auto eased = [&](Ease ease) {
      return Track<double>{0, {{.frames = {2, 10}, .values = {1, 5}, .eases = {{ease}, {ease}}}}}.at(frame);
    };
    EXPECT_DOUBLE_EQ(eased(Ease::kLinear), 1 + 4 * t);
    EXPECT_DOUBLE_EQ(eased(Ease::kStep), t < 1 ? 1 : 5);
    EXPECT_DOUBLE_EQ(eased(Ease::kSmooth), 1 + 4 * (3 * t * t - 2 * t * t * t));
  }
}

TEST(Track, AStepHoldsAtTimesBeyondTheRangeOfAnInt) {
  const Track<double> track{0,
                            {{.frames = {2, 10}, .values = {1, 5}, .eases = {{Ease::kStep}, {Ease::kStep}}}}};
  EXPECT_EQ(track.at(-1e13), 1);
  EXPECT_EQ(track.at(1e13), 5);
}

TEST(Track, ASplinePassesThroughItsKeysWithNoKink) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> between(1, 9);
  Curve curve{.eases = std::vector(20, Easing{Ease::kSpline})};
  for (int i = 0; i < 20; ++i) {
    curve.frames.push_back(10 * i + between(random));
    curve.values.push_back(between(random));
  }
  const Track<double> track{0, {curve}};
  constexpr double kStep = 1e-6;
  for (std::size_t i = 0; i < curve.frames.size(); ++i) {
    const double frame = curve.frames[i];
    EXPECT_EQ(track.at(frame), curve.values[i]);
    EXPECT_NEAR((track.at(frame) - track.at(frame - kStep)) / kStep,
                (track.at(frame + kStep) - track.at(frame)) / kStep, 1e-4);
  }
}

TEST(Track, ASplineFollowsAParabolaBetweenInnerKeys) {
  const Track<double> track{
      0,
      {{.frames = {0, 1, 4, 6}, .values = {0, 1, 16, 36}, .eases = std::vector(4, Easing{Ease::kSpline})}}};
  EXPECT_DOUBLE_EQ(track.at(2.5), 6.25);
}

TEST_F(SceneTracks, ASplineNeverOvershootsAValuesRange) {
  const Scene scene = load(with_objects(
      R"({"type": "cube", "material": {"color": {"keys": [[0, "#000"], [1, "#fff"], [20, "#fff"]], "ease": "spline"}}})",
      R"("camera": {"distance": 5, "fov": {"keys": [[0, 170], [1, 2], [20, 2]], "ease": "spline"},
                    "near": {"keys": [[0, 3], [1, 0.1], [20, 0.1]], "ease": "spline"}})"));
  for (int frame = 0; frame <= 20; ++frame) {
    const Snapshot snapshot = scene.snapshot(frame, warnings);
    EXPECT_GT(snapshot.camera.span, 0.01);
    EXPECT_GT(snapshot.camera.near, 0.01);
    EXPECT_LE(snapshot.materials[0].color.r, 1);
  }
}

TEST_F(SceneTracks, VectorsComponentsAndScalesAreAnimated) {
  const Mat4 placed = snap(with_objects(R"({"type": "cube", "position": [1, {"keys": [[0, 0], [4, 8]]}, 3],
                                            "scale": {"keys": [[0, 1], [2, [3, 5, 7]]]}})"),
                           1)
                          .instances[0]
                          .to_world;
  EXPECT_EQ(Vec3(placed[3]), Vec3(1, 2, 3));
  EXPECT_EQ(Vec3(placed[0][0], placed[1][1], placed[2][2]), Vec3(2, 3, 4));
}

TEST_F(SceneTracks, ColoursBlendInLinearLight) {
  const Snapshot snapshot = snap(
      with_objects(
          R"({"type": "cube", "material": {
      "color": {"keys": [[0, "#000"], [2, [1, 1, 1]]]}, "emissive": [0, {"keys": [[0, 0], [4, 1]]}, 1]}})",
          R"("lights": [{"type": "ambient", "color": "#f00", "intensity": {"keys": [[0, 0], [2, 6]]}}])"),
      1);
  EXPECT_THAT(snapshot.materials[0].color, IsNear(Color(0.5, 0.5, 0.5, 1)));
  EXPECT_THAT(snapshot.materials[0].emissive, IsNear(Vec3(0, 0.25, 1)));
  EXPECT_THAT(snapshot.lights[0].power(), IsNear(Vec3(3, 0, 0)));
}

TEST_F(SceneTracks, CornersMoveAsAListOrOneByOne) {
  for (
      const std::string_view corners :
      {R"({"keys": [[0, [[0, 1, 0], [1, 1, 0], [1, 0, 0], [0, 0, 0]]], [2, [[0, 1, 0], [3, 1, 0], [1, 0, 0], [0, 0, 0]]]]})",
       R"([[0, 1, 0], {"keys": [[0, [1, 1, 0]], [2, [3, 1, 0]]]}, [1, 0, 0], [0, 0, 0]])",
       R"([[0, 1, 0], [{"keys": [[0, 1], [2, 3]]}, 1, 0], [1, 0, 0], [0, 0, 0]])"}) {
    const Snapshot snapshot =
        snap(with_objects(fmt::format(R"({{"type": "quad", "corners": {}}})", corners)), 1);
    EXPECT_THAT(world_vertices(snapshot.instances[0]),
                ElementsAre(Vec3(0, 1, 0), Vec3(2, 1, 0), Vec3(1, 0, 0), Vec3(0)));
  }
}

TEST_F(SceneTracks, VisibilitySteps) {
  const Scene scene = load(with_objects(R"({"type": "cube", "visible": {"keys": [[0, false], [3, true]]}})"));
  EXPECT_THAT(scene.snapshot(2, warnings).instances, IsEmpty());
  EXPECT_THAT(scene.snapshot(3, warnings).instances, SizeIs(1));
}

TEST_F(SceneTracks, AFadeToTransparentKeepsItsHueButDimsAGlow) {
  const std::string fade = R"({"keys": [[0, "#f00"], [4, "transparent"]]})";
  const Snapshot snapshot = snap(
      with_objects(fmt::format(
          R"({{"type": "lines", "points": [[0, 0, 0], [1, 0, 0]], "colors": ["#fff", {0}], "material": {{"color": {0}, "emissive": {0}}}}})",
          fade)),
      1);
  EXPECT_THAT(snapshot.materials[0].color, IsNear(Color(1, 0, 0, 0.75)));
  EXPECT_THAT(snapshot.instances[0].mesh->colors[1], IsNear(Color(1, 0, 0, 0.75)));
  EXPECT_THAT(snapshot.materials[0].emissive, IsNear(Vec3(0.75, 0, 0)));
}

TEST_F(SceneTracks, ASplineFadeKeepsItsColourWhereAlphaOvershoots) {
  const std::string scene = with_objects(R"({"type": "cube", "material": {"color": {"ease": "spline",
      "keys": [[0, "transparent"], [2, [1, 0.5, 0]], [6, [1, 0.5, 0]], [8, "transparent"]]}}})");
  const Vec3 orange(color_from_srgb({1, 0.5, 0, 1}));
  for (int frame = 1; frame < 8; ++frame)
    EXPECT_THAT(Vec3(snap(scene, frame).materials[0].color), IsNear(orange)) << frame;
  EXPECT_EQ(snap(scene, 4).materials[0].color.a, 1);
}

}  // namespace
}  // namespace tessera
