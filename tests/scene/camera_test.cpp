#include <random>

#include "core/scene/framing/hull.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneCamera : public SceneTest {
 protected:
  Camera camera_of(std::string_view keys) {
    return snap(with_keys(fmt::format(R"("camera": {{{}}})", keys))).camera;
  }

  /// Where the vertices fall over these frames: x and y from -1 to 1 across the picture, and depth over near.
  Box seen(const Scene& scene, int step = 1) {
    Box box;
    for (int frame = 0; frame < scene.frames(); frame += step) {
      const Snapshot snapshot = scene.snapshot(frame, warnings);
      const Camera& camera = snapshot.camera;
      const double aspect = snapshot.image.width * snapshot.image.pixel_aspect / snapshot.image.height;
      for (const Instance& instance : snapshot.instances) {
        for (const Vec3& point : world_vertices(instance)) {
          const Vec3 local = (point - camera.eye) * camera.axes;
          const Vec2 across =
              Vec2(local) / (camera.orthographic ? 1 : -local.z) / (camera.span * Vec2(aspect, 1));
          box.add(Vec3(2.0 * (across + camera.shift), -local.z / camera.near));
        }
      }
    }
    return box;
  }

  static double reach_of(const Box& box) {
    return std::max({-box.low.x, -box.low.y, box.high.x, box.high.y});
  }
};

TEST_F(SceneCamera, TheThreeWaysAgree) {
  for (const std::string_view keys :
       {R"("position": [5, 1, 0], "look_at": [0, 1, 0])", R"("position": [5, 1, 0], "rotate": [0, 90, 0])",
        R"("look_at": [0, 1, 0], "yaw": 90, "distance": 5)"}) {
    const Camera camera = camera_of(keys);
    EXPECT_EQ(camera.eye, Vec3(5, 1, 0));
    EXPECT_EQ(camera.axes, Mat3({0, 0, -1}, {0, 1, 0}, {1, 0, 0}));
  }
  EXPECT_THAT(camera_of(R"("yaw": 60, "pitch": 30, "distance": 4)").eye, IsNear(Vec3(3, 2, std::sqrt(3))));
}

TEST_F(SceneCamera, LookingAlongUpWorks) {
  EXPECT_EQ(camera_of(R"("position": [0, 5, 0])").axes, Mat3({1, 0, 0}, {0, 0, -1}, {0, 1, 0}));
  EXPECT_EQ(camera_of(R"("pitch": 90, "distance": 5)").axes, Mat3({1, 0, 0}, {0, 0, -1}, {0, 1, 0}));
  EXPECT_EQ(camera_of(R"("position": [0, -5, 0])").axes, Mat3({1, 0, 0}, {0, 0, 1}, {0, -1, 0}));
  const Mat3 axes = camera_of(R"("position": [9, 1, 2], "up": [9, 1, 2])").axes;
  EXPECT_THAT(glm::cross(axes[0], axes[1]), IsNear(glm::normalize(Vec3(9, 1, 2))));
}

TEST_F(SceneCamera, FramingFillsAndCentresAnyStillScene) {
  std::mt19937 random(3);
  const auto any = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  const auto triple = [&](double low, double high) {
    return fmt::format("[{}, {}, {}]", any(low, high), any(low, high), any(low, high));
  };
  for (int round = 0; round < 40; ++round) {
    std::string objects;
    for (int i = 0; i <= round % 3; ++i) {
      objects +=
          fmt::format(R"({{"type": "cone", "segments": 6, "position": {}, "rotate": {}, "scale": {}}},)",
                      triple(-3, 3), triple(0, 360), triple(0.1, 3));
    }
    const std::string keys = fmt::format(
        R"("image": {{"width": {}, "pixel_aspect": {}}}, "camera": {{{}, "yaw": {}, "pitch": {}, "shift": [{}, {}]}})",
        std::round(any(200, 2000)), any(0.5, 2),
        round % 4 == 0 ? R"("projection": "orthographic")" : fmt::format(R"("fov": {})", any(5, 80)),
        any(0, 360), any(-90, 90), any(-0.3, 0.3), any(-0.3, 0.3));
    const Box box = seen(load(with_objects(objects, keys)));
    EXPECT_NEAR(reach_of(box), 0.9, 0.01) << keys << objects;
    EXPECT_LT(glm::length(Vec2(box.centre())), 0.01) << keys << objects;
    EXPECT_GT(box.low.z, 1);
  }
}

TEST_F(SceneCamera, FramingHoldsEveryFrameOfWhatMovesFromOnePlace) {
  const Scene scene = load(with_objects(R"({"type": "cube", "rotate": [0, 0, {"keys": [[0, 0], [60, 360]]}],
      "position": {"keys": [[0, [0, 0, 0]], [10, [9, 4, 0]], [59, [9, -2, 5]]], "ease": "spline"}})",
                                        R"("animation": {"frames": 60})"));
  EXPECT_NEAR(reach_of(seen(scene)), 0.9, 0.01);
  EXPECT_EQ(scene.snapshot(0, warnings).camera.eye, scene.snapshot(41, warnings).camera.eye);
}

TEST_F(SceneCamera, FramingHoldsAnOrbitAGivenTargetAndAZoom) {
  for (const std::string_view keys :
       {R"("yaw": {"keys": [[0, 0], [36, 360]]}, "pitch": 20)", R"("pitch": {"keys": [[0, -90], [35, 90]]})",
        R"("look_at": [3, 1, 0])", R"("look_at": {"keys": [[0, [0, 0, 0]], [35, [9, 0, 0]]]})",
        R"("rotate": [10, 20, 30])", R"("fov": {"keys": [[0, 60], [35, 20]]})",
        R"("projection": "orthographic", "position": [3, 4, 20])",
        R"("projection": "orthographic", "yaw": {"keys": [[0, 0], [36, 360]]})"}) {
    const Box box =
        seen(load(with_objects(R"({"type": "cube", "scale": [3, 1, 0.5], "position": [1, 2, 3]})",
                               fmt::format(R"("animation": {{"frames": 36}}, "camera": {{{}}})", keys))));
    EXPECT_NEAR(reach_of(box), 0.9, 0.01) << keys;
    EXPECT_GT(box.low.z, 1) << keys;
  }
}

TEST_F(SceneCamera, FramingAVeryLongAnimationFindsABriefExcursion) {
  const Scene scene =
      load(with_objects(R"({"type": "cube", "rotate": [0, 0, {"keys": [[0, 0], [9999999, 9e7]]}],
      "position": [0, {"keys": [[5000000, 0], [5000010, 9], [5000020, 0]]}, 0]})",
                        R"("animation": {"frames": 10000000})"));
  EXPECT_NEAR(reach_of(seen(scene, 500'001)), 0.9, 0.05);
}

TEST_F(SceneCamera, OffsetAndScaleLeaveTheFramingAlone) {
  const auto framed = [&](double offset, double scale) {
    return seen(load(with_objects(
        fmt::format(R"({{"type": "torus", "position": [{0}, 0, {0}], "scale": {1}}})", offset, scale))));
  };
  const Box usual = framed(0, 1);
  for (const Box& other : {framed(7e6, 1), framed(0, 0.001), framed(0, 1e5)}) {
    EXPECT_THAT(Vec2(other.low), IsNear(Vec2(usual.low)));
    EXPECT_THAT(Vec2(other.high), IsNear(Vec2(usual.high)));
    EXPECT_NEAR(other.low.z / usual.low.z, 1, 1e-6);
  }
}

TEST_F(SceneCamera, FramingLeavesRoomForBalls) {
  const Camera camera = snap(with_objects(R"({"type": "mesh", "vertices": [[0, -1, 0], [0, 1, 0]], "scale": 2,
      "material": {"draw": "balls", "ball_radius": 0.5}})",
                                          R"("camera": {"projection": "orthographic"})"))
                            .camera;
  EXPECT_NEAR(camera.span, 6 / 0.9, 1e-9);
}

TEST_F(SceneCamera, TheDefaultViewIsThreeQuarterButFaceOnForFlatContent) {
  const auto back = [&](std::string_view object) { return snap(with_objects(object)).camera.axes[2]; };
  EXPECT_TRUE(glm::all(glm::greaterThan(back(R"({"type": "cube"})"), Vec3(0.3))));
  EXPECT_EQ(back(R"({"type": "plane", "rotate": [70, 10, 0]})"), Vec3(0, 0, 1));
  EXPECT_EQ(back(R"({"type": "plane"})"), Vec3(0, 1, 0));
  EXPECT_EQ(back(R"({"type": "plane", "rotate": [0, 0, 90]})"), Vec3(1, 0, 0));
}

TEST_F(SceneCamera, TheStudioRigTurnsWithTheCameraUnlessThereAreLights) {
  const Snapshot front = snap(with_keys(R"("camera": {"yaw": 0})"));
  const Snapshot side = snap(with_keys(R"("camera": {"yaw": 120, "pitch": 40})"));
  EXPECT_THAT(front.lights.at(0).direction * front.camera.axes,
              IsNear(side.lights.at(0).direction * side.camera.axes));
  EXPECT_THAT(snap(with_keys(R"("lights": [])")).lights, IsEmpty());
}

TEST(EnclosingPoints, ReachAsFarAsThePointsInEveryDirectionAndLittleFarther) {
  std::mt19937 random(4);
  std::normal_distribution<double> normal;
  const auto direction = [&] { return glm::normalize(Vec3{normal(random), normal(random), normal(random)}); };
  std::vector<Vec3> sphere(3000);
  std::generate(sphere.begin(), sphere.end(), direction);
  const std::vector<Vec3> outline = enclosing_points(sphere, 12);
  EXPECT_LE(outline.size(), 8 * 12 * 12);
  for (int round = 0; round < 30; ++round) {
    const Vec3 along = direction();
    const auto reach = [&](const std::vector<Vec3>& points) {
      double most = 0;
      for (const Vec3& point : points) most = std::max(most, glm::dot(point, along));
      return most;
    };
    EXPECT_GE(reach(outline), reach(sphere));
    EXPECT_LE(reach(outline), reach(sphere) + std::sqrt(2) * 2 / 11.9);
  }
}

}  // namespace
}  // namespace tessera
