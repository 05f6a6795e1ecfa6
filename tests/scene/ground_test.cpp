#include "core/scene/summary.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneGround : public SceneTest {
 protected:
  static std::string grounded(std::string_view objects, std::string_view keys = "") {
    return with_objects(fmt::format(R"({{"type": "ground"}}, {})", objects), keys);
  }

  static Ground ground_of(const Snapshot& snapshot) {
    EXPECT_TRUE(snapshot.ground);
    return snapshot.ground.value_or(Ground{.height = -999});
  }

  double height_under(std::string_view objects) { return ground_of(snap(grounded(objects))).height; }

  /// How far out a point falls, where 1 is the picture's edge.
  static double reach_of(const Snapshot& snapshot, Vec3 point) {
    const Camera& camera = snapshot.camera;
    const Vec3 local = (point - camera.eye) * camera.axes;
    const Vec2 half = camera.span / 2 * Vec2(1.0 * snapshot.image.width / snapshot.image.height, 1);
    const Vec2 across = glm::abs(Vec2(local) / (camera.orthographic ? 1 : -local.z) / half);
    return std::max(across.x, across.y);
  }
};

TEST_F(SceneGround, IsNoInstanceAndHasNoBounds) {
  EXPECT_FALSE(snap(with_keys("")).ground);
  const Scene scene = load(with_objects(R"({"type": "ground", "height": -7}, {"type": "cube"})"));
  const Snapshot snapshot = scene.snapshot(0, warnings);
  EXPECT_EQ(ground_of(snapshot).height, -7);
  EXPECT_EQ(ground_of(snapshot).shadow, 1);
  ASSERT_THAT(snapshot.instances, SizeIs(1));
  EXPECT_EQ(snapshot.instances[0].id, 2);
  EXPECT_EQ(scene.name_of(snapshot.instances[0].object), "/objects/1");
  EXPECT_EQ(scene.summary().bounds.low, Vec3(-1));
}

TEST_F(SceneGround, LiesAtTheLowestPointThatIsDrawn) {
  EXPECT_EQ(height_under(""), 0);
  EXPECT_EQ(height_under(R"({"type": "cube", "position": [0, 9, 0]}, {"type": "cube", "position": [0, 5, 0]},
      {"type": "cube", "visible": false}, {"type": "cube", "scale": 0},
      {"type": "quad", "space": "screen", "corners": [[0, 0], [9, 0], [9, 9], [0, 9]]})"),
            4);
  EXPECT_NEAR(height_under(R"({"type": "cube", "rotate": [0, 0, 45]})"), -std::sqrt(2), 1e-9);
  // A turned box around it would reach far lower.
  EXPECT_NEAR(height_under(R"({"type": "sphere", "segments": 800, "rotate": [30, 0, 45]})"), -1, 1e-4);
  EXPECT_EQ(height_under(R"({"type": "cube", "material": {"draw": "balls", "ball_radius": 0.5}})"), -1.5);
}

TEST_F(SceneGround, StandsStillUnderWhatMoves) {
  const Scene scene =
      load(grounded(R"({"type": "cube", "position": [0, {"keys": [[0, 5], [4, 1], [9, 3]]}, 0]})",
                    R"("animation": {"frames": 10})"));
  for (int frame = 0; frame < 10; ++frame) EXPECT_EQ(ground_of(scene.snapshot(frame, warnings)).height, 0);
}

TEST_F(SceneGround, ItsOwnKeysCanBeAnimated) {
  const Scene scene = load(with_objects(R"({"type": "ground", "height": {"keys": [[0, 0], [4, 2]]},
      "shadow": {"keys": [[0, 1], [4, 0]]}, "visible": {"keys": [[0, true], [3, false]]}})"));
  EXPECT_EQ(ground_of(scene.snapshot(1, warnings)).height, 0.5);
  EXPECT_EQ(ground_of(scene.snapshot(1, warnings)).shadow, 0.75);
  EXPECT_FALSE(scene.snapshot(3, warnings).ground);
}

TEST_F(SceneGround, FaultsAreNamed) {
  EXPECT_THAT(error_of(grounded(R"({"type": "ground"})")),
              AllOf(HasSubstr("scene.json:1:34"), HasSubstr("second ground"), HasSubstr("scene.json:1:14")));
  EXPECT_THAT(error_of(with_objects(R"({"type": "group", "children": [{"type": "ground"}]})")),
              HasSubstr("cannot be in a group"));
  for (const std::string key : {"position", "rotate", "scale", "pivot", "material", "children"}) {
    EXPECT_THAT(error_of(with_objects(R"({"type": "ground", ")" + key + R"(": [1, 1, 1]})")),
                HasSubstr(key + R"(" does not apply to type "ground")"));
  }
  EXPECT_THAT(error_of(with_objects(R"({"type": "ground", "shadow": 2})")), HasSubstr("at most 1"));
  EXPECT_THAT(error_of(with_objects(R"({"type": "ground", "height": "low"})")),
              HasSubstr("expected a number"));
  EXPECT_THAT(error_of(with_objects(R"({"type": "cube", "shadow": 1})")), HasSubstr("does not apply"));
}

TEST_F(SceneGround, FramingHoldsTheGrownFootprint) {
  // A rod 2 high and 0.2 thick leaves a footprint of radius 0.1 + 0.18 * 2.
  for (const std::string_view camera :
       {"", R"("projection": "orthographic")", R"("pitch": 20, "yaw": {"keys": [[0, 0], [8, 360]]})",
        R"("look_at": [0, 5, 0], "pitch": 40)"}) {
    const Scene scene =
        load(grounded(R"({"type": "cylinder", "scale": [0.1, 1, 0.1], "position": [0, 5, 0]})",
                      fmt::format(R"("animation": {{"frames": 8}}, "camera": {{{}}})", camera)));
    double reach = 0;
    for (int frame = 0; frame < 8; ++frame) {
      const Snapshot snapshot = scene.snapshot(frame, warnings);
      EXPECT_GT(ground_of(snapshot).margin.x, 0);
      for (int i = 0; i < 63; ++i) {
        const Vec3 outwards{std::cos(0.1 * i), 0, std::sin(0.1 * i)};
        reach = std::max({reach, reach_of(snapshot, Vec3(0, 4, 0) + 0.46 * outwards),
                          reach_of(snapshot, Vec3(0, 6, 0) + 0.1 * outwards)});
      }
    }
    EXPECT_NEAR(reach, 0.9, 0.01) << camera;
  }
}

TEST_F(SceneGround, APlacedCameraOrAHiddenGroundChangesNoView) {
  EXPECT_FALSE(ground_of(snap(grounded(R"({"type": "cube"})", R"("camera": {"distance": 5})"))).margin.x > 0);
  EXPECT_EQ(snap(with_objects(R"({"type": "cube"}, {"type": "ground", "visible": false})")).camera.eye,
            snap(with_keys("")).camera.eye);
}

TEST_F(SceneGround, TheFlagAddsOneUnlessThereIsOne) {
  const auto flagged = [&](const std::string& text, std::vector<std::string> set = {}) {
    return ground_of(load(text, {.set = std::move(set), .ground = true}).snapshot(0, warnings));
  };
  EXPECT_EQ(flagged(with_keys("")).height, -1);
  EXPECT_EQ(flagged(with_objects(R"({"type": "Ground", "height": 3})")).height, 3);
  EXPECT_EQ(flagged(with_keys(""), {"/objects/1/shadow=0.5"}).shadow, 0.5);
  EXPECT_EQ(flagged(with_keys(""), {R"(/objects=[{"type": "cube", "scale": 2}])"}).height, -2);
  EXPECT_THAT(error_of(R"({"objects": 1})", {.ground = true}), HasSubstr("expected a list of objects"));
}

}  // namespace
}  // namespace tessera
