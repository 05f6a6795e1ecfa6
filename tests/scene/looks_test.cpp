#include "core/environment/studios.hpp"
#include "tests/model/gltf_maker.hpp"
#include "tests/scene/scene_fixture.hpp"

namespace tessera {
namespace {

class SceneLooks : public SceneTest {
 protected:
  Snapshot snap_file(const std::filesystem::path& file, const LoadOptions& options) {
    return Scene::load(file, options, warnings).snapshot(0, warnings);
  }

  const std::filesystem::path model = folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const std::filesystem::path scene = folder.write(
      "lit.json",
      with_keys(R"("image": {"exposure": 2}, "lights": [{"type": "ambient"}, {"type": "studio"}])"));
};

TEST_F(SceneLooks, AreTracedInAStudioOnWhiteWithAGround) {
  for (const std::filesystem::path& file : {model, scene}) {
    for (const char* look : {"product", "Clay"}) {
      const Snapshot snapshot = snap_file(file, {.look = look});
      EXPECT_EQ(snapshot.image.lighting, LightingMethod::kTraced);
      EXPECT_EQ(snapshot.image.background, Color(1));
      EXPECT_EQ(snapshot.image.tone_map, ToneMap::kMattNeutral);
      EXPECT_EQ(snapshot.image.exposure, 0);
      EXPECT_TRUE(snapshot.ground);
      ASSERT_THAT(snapshot.lights, SizeIs(1));
      EXPECT_EQ(snapshot.lights[0].panorama, tabletop_studio());
      EXPECT_TRUE(snapshot.lights[0].follows_camera && !snapshot.lights[0].visible);
    }
  }
  EXPECT_THAT(warned, IsEmpty());
}

TEST_F(SceneLooks, OtherFlagsOverrideThem) {
  const auto sky = folder.write("sky.png", picture_file({255, 255, 255, 255, 255, 255, 255, 255}));
  for (const std::filesystem::path& file : {model, scene}) {
    const Snapshot snapshot =
        snap_file(file, {.background = "transparent",
                         .shading = "flat",
                         .set = {"/objects/1/visible=false", "/override/color=#f00", "/lights/0/intensity=3"},
                         .tone_map = "aces",
                         .environment = sky.string(),
                         .lighting = "direct",
                         .look = "clay"});
    EXPECT_EQ(snapshot.image.background.a, 0);
    EXPECT_EQ(snapshot.image.tone_map, ToneMap::kAces);
    EXPECT_EQ(snapshot.image.lighting, LightingMethod::kDirect);
    EXPECT_FALSE(snapshot.ground);
    EXPECT_EQ(snapshot.materials.at(0).shading, Shading::kFlat);
    EXPECT_EQ(snapshot.materials.at(0).color, Color(1, 0, 0, 1));
    ASSERT_THAT(snapshot.lights, SizeIs(1));
    EXPECT_EQ(snapshot.lights[0].panorama->width, 2);
    EXPECT_EQ(snapshot.lights[0].intensity, 3);
  }
}

TEST_F(SceneLooks, ProductKeepsMaterialsButForThoseOfAPhongModel) {
  EXPECT_EQ(snap_file(model, {.look = "product"}).materials.at(0).shading, Shading::kPbr);
  EXPECT_EQ(snap_file(scene, {.look = "product"}).materials.at(0).shading, Shading::kPhong);
  GltfMaker file;
  file.add_triangle();
  file.add("materials", "{'pbrMetallicRoughness':{'roughnessFactor':0.125}}");
  file.add_mesh("'attributes':{'POSITION':0},'material':0");
  file.add("nodes", "{'mesh':0}");
  EXPECT_EQ(snap_file(folder.write("a.gltf", file.gltf()), {.look = "product"}).materials.at(0).roughness,
            0.125);
}

TEST_F(SceneLooks, ClayLeavesOnlyForm) {
  // The first material is animated, and the second is not.
  for (const std::string_view metallic : {R"({"keys": [[0, 0.5], [2, 1]]})", "1"}) {
    const std::string text = with_objects(
        R"({"type": "cube", "material": {"shading": "pbr", "metallic": )" + std::string(metallic) + R"(,
        "color": [1, 0, 0, 0.75], "texture": "t", "alpha": "mask", "cutoff": 0.25, "normal_texture": "t", "roughness": 0,
        "emissive_texture": "t", "metallic_roughness_texture": "t", "transmission": 1, "clearcoat": 1, "sheen_color": "#fff"}},
        {"type": "quad", "space": "screen", "corners": [[0, 0], [9, 0], [9, 9], [0, 9]], "material": {"color": "#00f"}})",
        R"("textures": {"t": {"checker": {}}})");
    const std::vector<Material> materials = load(text, {.look = "clay"}).snapshot(1, warnings).materials;
    const Material& clay = materials.at(0);
    EXPECT_TRUE(clay.is_plain_color && clay.shading == Shading::kPbr && clay.roughness > 0.7);
    EXPECT_TRUE(clay.color.r > clay.color.b && clay.color.b > 0.8 * clay.color.r && clay.color.b > 0.4);
    EXPECT_EQ(Vec3(clay.metallic, clay.transmission, clay.clearcoat) + clay.emissive + clay.sheen_color,
              Vec3(0));
    EXPECT_TRUE(clay.color.a == 0.75 && clay.alpha == AlphaMode::kMask && clay.cutoff == 0.25);
    EXPECT_TRUE(clay.textures[Slot::kColor] && clay.textures[Slot::kNormal]);
    EXPECT_FALSE(clay.textures[Slot::kEmissive] || clay.textures[Slot::kMetallicRoughness]);
    EXPECT_TRUE(materials.at(1).color == Color(0, 0, 1, 1) && !materials.at(1).is_plain_color);
  }
}

TEST_F(SceneLooks, AnOverridingColourCanBeAnimated) {
  const std::string text = with_objects(R"({"type": "cube", "material": {"color": [0, 1, 0, 0.5]}})",
                                        R"("override": {"color": {"keys": [[0, "#f00"], [2, "#00f"]]}})");
  EXPECT_THAT(snap(text, 1).materials.at(0).color, IsNear(Color(0.5, 0, 0.5, 0.5)));
}

TEST_F(SceneLooks, TheSoftStudioIsTheDefault) {
  const std::vector<Light> lights =
      snap(with_keys(R"("lights": [{"type": "environment"}, {"type": "environment", "studio": "soft"}])"))
          .lights;
  EXPECT_FALSE(lights[0].panorama || lights[1].panorama);
}

}  // namespace
}  // namespace tessera
