// What absorbs nothing cannot be seen in light that is the same from all sides.

#include "tests/path/path_fixture.hpp"

namespace tessera {
namespace {

class Furnace : public PathTest {
 protected:
  /// Under ambient light, which only bounced rays find, and under a panorama, which is sampled as well.
  void expect_to_vanish(const std::vector<std::string>& objects, double margin = 0.01) {
    SCOPED_TRACE(objects.front());
    Snapshot snapshot = snapshot_of({.objects = objects,
                                     .lights = kAmbient,
                                     .camera = looking_at(Vec3(0), {0.5, 4, 1}, 2),
                                     .size = {6, 6},
                                     .subframes = 512,
                                     .background = "#fff"});
    for (const char* source : {"ambient", "panorama"}) {
      const FloatImage light = light_in(snapshot);
      EXPECT_THAT(mean_of(light), IsAbout(1.0, margin)) << source;
      EXPECT_LT(worst_error(light, [](int, int) { return 1.0; }), 8 * margin) << source;
      Snapshot adapted = snapshot;
      adapted.image.quality = Quality::kGood;
      EXPECT_THAT(mean_of(light_in(adapted)), IsAbout(1.0, margin)) << source << ", with quality";
      snapshot.lights = {sky(16, [](Vec3) { return Float3(1); })};
    }
  }

  static std::string pbr(const std::string& keys) { return R"("shading": "pbr", )" + keys; }
  static std::string round(const std::string& material) { return shape("sphere", material); }

  /// A box with no lid.
  static std::string tub(std::string_view material) {
    return shape("mesh", material, Vec3(0), Vec3(1), R"(
      "vertices": [[-1,-1,-1], [1,-1,-1], [1,-1,1], [-1,-1,1], [-1,1,-1], [1,1,-1], [1,1,1], [-1,1,1]],
      "faces": [[0,1,2,3], [0,4,5,1], [1,5,6,2], [2,6,7,3], [3,7,4,0]])");
  }
};

TEST_F(Furnace, LambertsLawKeepsAllLight) {
  for (const char* shading : {"flat", "gouraud", "phong"})
    expect_to_vanish({round(fmt::format(R"("shading": "{}")", shading))}, 0.005);
}

TEST_F(Furnace, MetalOfAnyRoughnessKeepsAllLight) {
  for (const double roughness : {0.0, 0.05, 0.15, 0.3, 0.5, 0.75, 1.0})
    expect_to_vanish({round(pbr(fmt::format(R"("metallic": 1, "roughness": {})", roughness)))});
}

TEST_F(Furnace, LayersKeepAllLight) {
  for (const char* keys :
       {R"("roughness": 0)", R"("roughness": 1)", R"("metallic": 0.5, "roughness": 0.8)",
        R"("ior": 2.2, "specular_strength": 0.6)", R"("clearcoat": 1)",
        R"("clearcoat": 1, "clearcoat_roughness": 0.5, "metallic": 1, "roughness": 0)",
        R"("sheen_color": "#fff", "sheen_roughness": 0.3)", R"("sheen_color": "#fff", "sheen_roughness": 1)"})
    expect_to_vanish({round(pbr(keys))});
}

// Its albedo is that of an isotropic lobe. These are the bounds in docs/light.md.
TEST_F(Furnace, BrushedMetalKeepsAllLight) {
  for (const double roughness : {0.1, 0.3, 0.5, 0.7, 1.0})
    for (const double strength : {0.5, 1.0})
      expect_to_vanish({round(pbr(fmt::format(R"("metallic": 1, "roughness": {}, "anisotropy_strength": {})",
                                              roughness, strength)))},
                       strength == 1 ? 0.04 : 0.02);
}

TEST_F(Furnace, GlassKeepsAllLight) {
  for (const int thickness : {0, 1})
    for (const double roughness : {0.0, 0.3, 0.8})
      for (const char* type : {"sphere", "cube"})
        expect_to_vanish(
            {shape(type, pbr(fmt::format(R"("transmission": 1, "thickness": {}, "roughness": {})", thickness,
                                         roughness)))},
            0.015);
}

TEST_F(Furnace, DispersiveAndMilkyGlassKeepAllLight) {
  for (const char* keys : {R"("transmission": 1, "thickness": 1, "roughness": 0, "dispersion": 5)",
                           R"("transmission": 1, "thickness": 1, "roughness": 0.4, "dispersion": 5)",
                           R"("transmission": 0.7, "roughness": 0.2)"})
    expect_to_vanish({round(pbr(keys))}, 0.015);
}

TEST_F(Furnace, TranslucentFacesKeepAllLight) { expect_to_vanish({round(R"("color": "#ffffff80")")}, 0.015); }

TEST_F(Furnace, HollowsKeepAllLight) {
  for (const std::string& material : {std::string(kMatt), std::string(kMirror), pbr(R"("roughness": 0.3)"),
                                      pbr(R"("metallic": 1, "roughness": 0.6)")}) {
    expect_to_vanish({tub(material)}, 0.02);
    expect_to_vanish({shape("torus", material), level(material, -0.5)}, 0.015);
  }
}

TEST_F(Furnace, TheDenoiserAndItsLimitOnFirefliesKeepTheLightOfAHollow) {
  const Shot shot{.objects = {tub(kMatt)},
                  .lights = kAmbient,
                  .camera = looking_at(Vec3(0), {0, 4, 0}, 1.9),
                  .size = {24, 24},
                  .subframes = 16,
                  .denoise = true};
  EXPECT_THAT(measure(shot), IsAbout(1.0, 0.03));
}

// Walls that glow with 1 and reflect a share a show 1 + a, and one more power of a for each bounce.
TEST_F(Furnace, EachBounceAddsATermOfTheSeries) {
  const double albedo = light_of(0xcc);
  for (const int bounces : {0, 1, 2, 5, 64}) {
    EXPECT_THAT(measure({.objects = {shape("cube", R"("color": "#ccc", "emissive": "#fff")")},
                         .camera = R"("position": [0.1, 0.2, 0.3], "fov": 90)",
                         .subframes = 128,
                         .bounces = bounces}),
                IsWithin(0.01, Vec3((1 - std::pow(albedo, bounces + 2)) / (1 - albedo))))
        << bounces;
  }
}

}  // namespace
}  // namespace tessera
