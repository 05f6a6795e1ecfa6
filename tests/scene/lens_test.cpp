#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

using SceneLens = SceneTest;

TEST_F(SceneLens, FocusesOnTheTargetOrElseOnTheObjects) {
  const auto camera = [](std::string_view keys) {
    return with_keys(fmt::format(R"("camera": {{"aperture": 0.1, {}}})", keys));
  };
  EXPECT_NEAR(snap(camera(R"("position": [3, 1, 4], "look_at": [0, 1, 0])")).camera.focus, 5, 1e-9);
  EXPECT_NEAR(snap(camera(R"("position": [3, 1, 4], "rotate": [0, 0, 0])")).camera.focus, 4, 1e-9);
  EXPECT_EQ(snap(camera(R"("focus": 7)")).camera.focus, 7);
  EXPECT_THAT(error_of(camera(R"("position": [0, 0, -4], "rotate": [0, 0, 0])")),
              HasSubstr(R"(needs a "focus")"));
}

TEST_F(SceneLens, AnOpenShutterSeesMotionButNoSteps) {
  EXPECT_FALSE(snap(with_keys("")).nearby);
  const Snapshot snapshot =
      snap(with_objects(R"({"type": "cube", "visible": {"keys": [[0, false], [1, true], [2, false]]},
      "position": [{"keys": [[0, 0], [2, 4]]}, {"keys": [[0, 0], [1, 1], [2, 2]], "ease": "step"}, 0]})",
                        R"("camera": {"shutter": 1})"),
           1);
  EXPECT_THAT(snapshot.nearby(-0.5).instances.at(0).to_world[3], IsNear(Vec4(1, 1, 0, 1)));
  EXPECT_THAT(snapshot.nearby(0.5).instances.at(0).to_world[3], IsNear(Vec4(3, 1, 0, 1)));
}

TEST_F(SceneLens, ATurntableIsAlreadyTurningAtItsFirstFrame) {
  const Scene scene =
      Scene::load(folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
                  {.set = {"/camera/shutter=1"}, .turntable = 2, .yaw = 0, .pitch = 0}, warnings);
  EXPECT_THAT(scene.snapshot(0, warnings).nearby(-0.5).camera.axes[2], IsNear(Vec3(-1, 0, 0)));
}

}  // namespace
}  // namespace tessera
