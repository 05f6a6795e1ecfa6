#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneTraced : public SceneTest {
 protected:
  static std::string with_pbr(std::string_view keys) {
    return with_objects(fmt::format(R"({{"type": "cube", "material": {{"shading": "pbr", {}}}}})", keys));
  }
};

TEST_F(SceneTraced, IsOffByDefaultAndBringsItsOwnSubframes) {
  EXPECT_EQ(snap(with_keys("")).image.lighting, LightingMethod::kDirect);
  const ImageSettings traced = load(with_keys(""), {.lighting = "traced"}).snapshot(0, warnings).image;
  EXPECT_EQ(traced.lighting, LightingMethod::kTraced);
  EXPECT_TRUE(traced.denoise);
  EXPECT_GT(traced.subframes, 1);
  const ImageSettings stated =
      snap(with_keys(R"("image": {"lighting": "traced", "subframes": 1, "denoise": false, "bounces": 0})"))
          .image;
  EXPECT_TRUE(stated.subframes == 1 && !stated.denoise && stated.bounces == 0);
}

TEST_F(SceneTraced, LampsHaveSizesAndLeaveShadowsUnsaid) {
  const std::vector<Light> lights = snap(with_keys(R"("image": {"lighting": "traced"}, "lights": [
      {"type": "point", "position": [0, 3, 0], "radius": {"keys": [[0, 0], [2, 1]]}},
      {"type": "directional", "direction": [0, -1, 0], "angle": 5, "shadows": false}])"),
                                         1)
                                        .lights;
  EXPECT_EQ(lights[0].radius, 0.5);
  EXPECT_EQ(lights[0].shadows, std::nullopt);
  EXPECT_EQ(lights[1].angle, 5);
  EXPECT_EQ(lights[1].shadows, std::optional(false));
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneTraced, GlassHasTheKeysOfGltf) {
  const Material glass = snap(with_pbr(R"("transmission": 0.5, "thickness": 2, "attenuation_color": "#f00",
      "attenuation_distance": {"keys": [[0, 1], [2, 5]]}, "dispersion": 0.4)"),
                              1)
                             .materials.at(0);
  EXPECT_EQ(Vec3(glass.transmission, glass.thickness, glass.dispersion), Vec3(0.5, 2, 0.4));
  EXPECT_EQ(glass.attenuation_color, Vec3(1, 0, 0));
  EXPECT_EQ(glass.attenuation_distance, 3);
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneTraced, IdleKeysAreWarnedOf) {
  const std::string lamp = R"("lights": [{"type": "point", "position": [0, 3, 0], "radius": 1}])";
  load(with_keys(lamp), {.lighting = "direct"});
  load(with_keys(lamp), {.ground = true});
  EXPECT_THAT(warned, IsEmpty());
  load(with_keys(lamp + R"(, "image": {"bounces": 2})"));
  load(with_pbr(R"("thickness": 1)"));
  load(with_pbr(R"("transmission": 1, "dispersion": 1)"));
  EXPECT_THAT(warned,
              ElementsAre(HasSubstr(R"("bounces" has no effect)"), HasSubstr(R"("radius" has no effect)"),
                          HasSubstr(R"("thickness" has no effect without "transmission")"),
                          HasSubstr(R"("dispersion" has no effect without "thickness")")));
}

TEST_F(SceneTraced, FaultsAreNamed) {
  EXPECT_THAT(error_of(with_keys(""), {.lighting = "trace"}),
              AllOf(HasSubstr("--lighting trace:"), HasSubstr("traced")));
  const std::pair<std::string, std::string> cases[] = {
      {with_keys(R"("image": {"bounces": 1.5})"), "expected a whole number"},
      {with_keys(R"("image": {"denoise": 1})"), "expected true or false"},
      {with_keys(R"("lights": [{"type": "point", "position": [0, 3, 0], "radius": -1}])"), "at least 0"},
      {with_keys(R"("lights": [{"type": "point", "position": [0, 3, 0], "angle": 1}])"), "does not apply"},
      {with_keys(R"("lights": [{"type": "environment", "studio": "hard"}])"), R"(unknown studio "hard")"},
      {with_keys(R"("lights": [{"type": "environment", "studio": "soft", "file": "a.hdr"}])"),
       R"("studio" does not apply with "file")"},
      {with_keys(R"("override": {"plain": 1})"), "expected true or false"},
      {with_pbr(R"("transmission": 2)"), "at most 1"},
      {with_pbr(R"("attenuation_distance": 0)"), "above 0"}};
  for (const auto& [scene, cause] : cases)
    EXPECT_THAT(error_of(scene), AllOf(HasSubstr("scene.json:1:"), HasSubstr(cause)));
}

}  // namespace
}  // namespace tessera
