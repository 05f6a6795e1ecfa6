#include "tests/render/light_fixture.hpp"

namespace tessera {
namespace {

class Panorama : public LightMeter {
 protected:
  Vec3 under(const Light& light, std::string_view material, Vec3 to_viewer = {0, 0, 1}) {
    Snapshot snapshot = patch(material, "", to_viewer);
    snapshot.lights = {light};
    return mean_of(light_in(snapshot));
  }
};

TEST_F(Panorama, WhiteThingsKeepTheirEnergyAtAnyRoughness) {
  const Light white = sky(8, [](Vec3) { return Vec3(1); });
  for (const char* keys : kWhiteMaterials)
    EXPECT_THAT(under(white, fmt::format(R"("shading": "pbr", {})", keys), direction_above()),
                IsWithin(0.005, Vec3(1)))
        << keys;
  for (const char* shading : {"flat", "gouraud", "phong"})
    EXPECT_THAT(under(white, fmt::format(R"("shading": "{}")", shading)), IsWithin(1e-4, Vec3(1)));
}

TEST_F(Panorama, AMirrorAndTheBackgroundShowItByItsAxes) {
  Light light = sky(256, [](Vec3 way) { return 1.0 + way; });
  const Vec3 v = direction_above();
  EXPECT_THAT(under(light, R"("shading": "pbr", "metallic": 1, "roughness": 0)", v),
              IsWithin(0.002, 1.0 + v * Vec3(-1, -1, 1)));

  // A quarter turn takes what was towards +X to -Z.
  light.rotate = 90;
  light.visible = true;
  Snapshot snapshot = patch("", "");
  snapshot.instances.clear();
  snapshot.lights = {light};
  EXPECT_THAT(mean_of(light_in(snapshot)), IsWithin(0.002, Vec3(2, 1, 1)));
}

// Lambert's law keeps two thirds of a gradient.
TEST_F(Panorama, AMattSurfaceGathersTheCosineWeightedMean) {
  EXPECT_THAT(under(sky(64, [](Vec3 way) { return 1.0 + way; }), ""), IsWithin(0.015, Vec3(1, 1, 5.0 / 3)));
}

TEST_F(Panorama, ASunLightsLikeALampAndKeepsItsLightWhenBlurred) {
  const Vec3 sun = glm::normalize(Vec3(1, 2, 2));
  constexpr double kCosine = 0.999;
  Light light = sky(512, [&](Vec3 way) { return Vec3(glm::dot(way, sun) > kCosine ? 500 : 0); });
  const double power = 500 * 2 * (1 - kCosine);
  EXPECT_THAT(under(light, ""), IsWithin(0.04, Vec3(power * sun.z)));

  light.visible = true;
  light.blur = 1;
  Snapshot snapshot = patch("", "", -glm::normalize(Vec3(0, 1, 1)));
  snapshot.instances.clear();
  snapshot.lights = {light};
  EXPECT_THAT(mean_of(light_in(snapshot)),
              IsWithin(0.04, Vec3(power * glm::dot(sun, glm::normalize(Vec3(0, 1, 1))))));
}

TEST_F(Panorama, ASpotFadesAsGltfSays) {
  for (const double degrees : {5.0, 25.0, 35.0, 45.0}) {
    const double angle = glm::radians(degrees);
    const std::string lamp =
        fmt::format(R"({{"type": "spot", "position": [0, 0, 2], "direction": {}, "inner": 10, "outer": 40}})",
                    json({std::sin(angle), 0, -std::cos(angle)}));
    const double outer = std::cos(glm::radians(40.0));
    const double inside =
        std::clamp((std::cos(angle) - outer) / (std::cos(glm::radians(10.0)) - outer), 0.0, 1.0);
    EXPECT_THAT(mean_of(light_in(patch("", lamp))), IsWithin(1e-3, Vec3(inside * inside)));
  }
}

}  // namespace

}  // namespace tessera
