#include "tests/model/gltf_maker.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneLights : public SceneTest {
 protected:
  SceneLights() {
    folder.write("sky.png", picture_file({255, 255, 255, 255, 255, 255, 255, 255}));
    // A spot 2 above the origin, which steps to 5 after a second, and a triangle with a rough variant.
    GltfMaker file;
    file.add_triangle();
    file.add_accessor(1, {0, 1});
    file.add_accessor(3, {0, 2, 0, 0, 5, 0});
    file.extensions =
        "'KHR_materials_variants':{'variants':[{'name':'Gloss'},{'name':'Velvet'}]},"
        "'KHR_lights_punctual':{'lights':[{'type':'spot','intensity':6.283185307,'spot':{}}]}";
    file.add("extensionsRequired", "'KHR_materials_variants','KHR_lights_punctual','KHR_materials_sheen'");
    file.add("materials", "{'pbrMetallicRoughness':{'roughnessFactor':0}},{}");
    file.add_mesh(
        "'attributes':{'POSITION':0},'material':0,"
        "'extensions':{'KHR_materials_variants':{'mappings':[{'material':1,'variants':[1]}]}}");
    file.add("nodes", "{'mesh':0},{'translation':[0,2,0],'extensions':{'KHR_lights_punctual':{'light':0}}}");
    file.add("animations",
             "{'samplers':[{'input':1,'output':2,'interpolation':'STEP'}],"
             "'channels':[{'sampler':0,'target':{'node':1,'path':'translation'}}]}");
    lamp = folder.write("lamp.gltf", file.gltf());
  }

  static std::string with_lights(std::string_view lights) {
    return with_keys(fmt::format(R"("lights": [{}])", lights));
  }

  std::filesystem::path lamp;
};

TEST_F(SceneLights, AStudioIsTheDefaultRigTimesItsIntensity) {
  const std::vector<Light> rig = snap(with_keys("")).lights;
  const std::vector<Light> lights =
      snap(with_lights(R"({"type": "studio", "intensity": 2, "color": "#f00"})")).lights;
  ASSERT_EQ(lights.size(), rig.size());
  for (std::size_t i = 0; i < rig.size(); ++i) {
    EXPECT_THAT(lights[i].power(), IsNear(rig[i].power() * Vec3(2, 0, 0)));
    EXPECT_EQ(lights[i].direction, rig[i].direction);
  }
  std::string many = R"({"type": "ambient"})";
  for (int i = 0; i < 64; ++i) many += R"(, {"type": "studio"})";
  EXPECT_THAT(error_of(with_lights(many)), HasSubstr("257 lights"));
}

TEST_F(SceneLights, ASpotsConeMustWiden) {
  EXPECT_THAT(error_of(with_lights(
                  R"({"type": "spot", "position": [0, 1, 0], "direction": [0, -1, 0], "inner": 50})")),
              HasSubstr(R"("inner" (50) is wider than "outer" (45))"));
}

TEST_F(SceneLights, APanoramaIsReadOnceAndFollowsTheWorld) {
  const std::vector<Light> lights =
      snap(with_lights(R"({"type": "environment", "file": "sky.png", "visible": true},
      {"type": "environment", "file": "./sky.png", "follows": "camera", "blur": 1}, {"type": "environment"})"))
          .lights;
  EXPECT_EQ(lights[0].panorama->width, 2);
  EXPECT_EQ(lights[0].panorama, lights[1].panorama);
  EXPECT_TRUE(lights[0].visible && !lights[0].follows_camera && lights[1].follows_camera &&
              lights[2].follows_camera);
  EXPECT_THAT(warned, ElementsAre(HasSubstr(R"("blur" has no effect)")));
  EXPECT_THAT(error_of(with_lights(R"({"type": "environment", "file": "lamp.gltf"})")),
              HasSubstr(R"(cannot use "lamp.gltf")"));
}

TEST_F(SceneLights, TheEnvironmentFlagReplacesTheRigOrJoinsTheLights) {
  const LoadOptions options{.environment =
                                std::filesystem::relative(lamp.parent_path() / "sky.png").string()};
  const auto lights_of = [&](const std::string& text) {
    return load(text, options).snapshot(0, warnings).lights;
  };
  EXPECT_THAT(lights_of(with_keys("")), SizeIs(1));
  EXPECT_TRUE(lights_of(with_lights(R"({"type": "ambient"})")).at(1).panorama);
  const std::vector<Light> lights = lights_of(with_lights(R"({"type": "environment", "rotate": 9})"));
  ASSERT_THAT(lights, SizeIs(1));
  EXPECT_TRUE(lights[0].panorama && lights[0].rotate == 9);
  EXPECT_THAT(load(with_keys(""), options).files(), SizeIs(2));
}

TEST_F(SceneLights, AModelsOwnFollowItsPlacementAndReplaceTheRig) {
  const std::string scene =
      with_objects(R"({"type": "mesh", "file": "lamp.gltf", "rotate": [0, 90, 0], "position": [1, 0, 0]})");
  EXPECT_THAT(snap(scene).lights, SizeIs(4));
  const std::vector<Light> lights = load(scene, {.model_lights = true}).snapshot(0, warnings).lights;
  ASSERT_THAT(lights, SizeIs(1));
  EXPECT_THAT(lights[0].position, IsNear(Vec3(1, 2, 0)));
  EXPECT_THAT(lights[0].direction, IsNear(Vec3(-1, 0, 0)));
  EXPECT_THAT(Vec3(lights[0].intensity, lights[0].inner, lights[0].outer), IsNear(Vec3(2, 0, 45)));
  EXPECT_TRUE(lights[0].inverse_square);
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneLights, AModelsStepsKeepTheFramesOwnValue) {
  const Scene scene = load(with_objects(R"({"type": "mesh", "file": "lamp.gltf", "lights": true, "clip": 0})",
                                        R"("camera": {"shutter": 1})"));
  EXPECT_EQ(scene.snapshot(29, warnings).nearby(0.5).lights[0].position.y, 2);
  EXPECT_EQ(scene.snapshot(30, warnings).nearby(-0.5).lights[0].position.y, 5);
}

TEST_F(SceneLights, AskingForAModelsOwnWarnsIfThereIsNoModel) {
  load(with_objects(R"({"type": "cube"})"), {.model_lights = true});
  EXPECT_THAT(warned, testing::ElementsAre(HasSubstr("only glTF")));
}

using SceneLobes = SceneLights;

TEST_F(SceneLobes, TakeWhatGltfTakes) {
  const auto sphere = [](const std::string& keys) {
    return with_objects(R"({"type": "sphere", "material": {"shading": "pbr", )" + keys + "}}");
  };
  const Material material = snap(sphere(R"("ior": 0, "specular_color": [2, 1, 0])")).materials.at(0);
  EXPECT_EQ(material.ior, 1000);
  EXPECT_NEAR(material.specular_color.r, std::pow(2.055 / 1.055, 2.4), 1e-6);
  EXPECT_THAT(error_of(sphere(R"("ior": 0.5)")), HasSubstr("or 0"));
  EXPECT_THAT(error_of(sphere(R"("sheen_color": [2, 1, 0])")), HasSubstr("out of range"));
}

TEST_F(SceneLobes, OnlyAnisotropyBringsTangentsAndKeepsThemAtZero) {
  const Snapshot snapshot = snap(with_objects(R"({"type": "sphere", "material": {"shading": "pbr"}},
      {"type": "sphere", "material": {"shading": "pbr", "anisotropy_strength": 0.5}},
      {"type": "sphere", "material": {"shading": "pbr", "anisotropy_strength": {"keys": [[0, 0], [9, 1]]}}})"));
  EXPECT_THAT(snapshot.instances[0].mesh->tangents, IsEmpty());
  EXPECT_FALSE(snapshot.instances[1].mesh->tangents.empty());
  EXPECT_FALSE(snapshot.instances[2].mesh->tangents.empty());
}

using SceneVariants = SceneLights;

TEST_F(SceneVariants, AreChosenByName) {
  const auto roughness = [&](const char* variant) {
    return Scene::load(lamp, {.variant = variant}, warnings).snapshot(0, warnings).materials.at(0).roughness;
  };
  EXPECT_EQ(roughness("Gloss"), 0);
  EXPECT_EQ(roughness("Velvet"), 1);
  EXPECT_THAT(error_of_file(lamp, {.variant = "Velvit"}),
              AllOf(HasSubstr("--variant Velvit"), HasSubstr("Velvet")));
  EXPECT_THAT(error_of(with_keys(""), {.variant = "Velvet"}), HasSubstr("only glTF"));
}

}  // namespace
}  // namespace tessera
