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

TEST_F(Panorama, AnEvenOneEqualsAmbientLight) {
  const Light even = sky(8, [](Vec3) { return Vec3(1); });
  for (const char* keys :
       {R"("roughness": 0.5)", R"("metallic": 1, "roughness": 0.8)", R"("clearcoat": 1, "ior": 2)"}) {
    const std::string material = fmt::format(R"("shading": "pbr", "color": "#c03030", {})", keys);
    const Vec3 v = direction_above();
    EXPECT_THAT(under(even, material, v), IsWithin(1e-4, under({.type = LightType::kAmbient}, material, v)))
        << keys;
  }
}

TEST_F(Panorama, WhiteThingsKeepTheirEnergyInWhatIsNotEven) {
  // One dark texel behind the card leaves no light that comes from every side.
  const Light white = sky(128, [](Vec3 way) { return Vec3(way.z < -0.999 ? 0 : 1); });
  for (const char* keys : kWhiteMaterials)
    EXPECT_THAT(under(white, fmt::format(R"("shading": "pbr", {})", keys), direction_above()),
                IsWithin(0.005, Vec3(1)))
        << keys;
}

TEST_F(Panorama, NothingJumpsAsAValueLeavesZero) {
  const std::string plain = R"("shading": "pbr", "color": "#c03030", "roughness": 0.4, "metallic": 0.3)";
  const Light studio{.type = LightType::kEnvironment, .follows_camera = true};
  for (const Light& light :
       {studio, Light{.type = LightType::kAmbient}, sky(16, [](Vec3 way) { return 1.5 + way; })}) {
    const Vec3 v = direction_above();
    const Vec3 expected = under(light, plain, v);
    for (const char* key : {R"("clearcoat": 1e-5)", R"("sheen_color": [1e-5, 0, 0])",
                            R"("iridescence": 1e-5)", R"("anisotropy_strength": 1e-5)", R"("ior": 1.50001)"})
      EXPECT_THAT(under(light, plain + ", " + key, v), IsWithin(1e-3, expected)) << key;
    Light changed = light;
    changed.rotate = 0.001;
    changed.visible = true;
    EXPECT_THAT(under(changed, plain, v), IsWithin(1e-3, expected));
  }
}

// Each small light is too faint to be lifted out, so the blurred maps must hold it, at the poles too.
TEST_F(Panorama, ABlurredOneIsThePlainSumUnderTheLobe) {
  const std::array lamps{glm::normalize(Vec3(1, 3, 0)), glm::normalize(Vec3(-1, -1, 2))};
  Light light = sky(128, [&](Vec3 way) {
    return Vec3(std::max(glm::dot(way, lamps[0]), glm::dot(way, lamps[1])) > 0.99 ? 20 : 1);
  });
  light.visible = true;
  for (int trial = 0; trial < 8; ++trial) {
    light.blur = 0.25 * (1 + trial % 4);
    const Vec3 way =
        glm::normalize(trial < 2 ? Vec3(0.02, 1, 0.02) : lamps[trial / 6] + direction_above() * 0.4);
    double sum = 0;
    double total = 0;
    for (int y = 0; y < 64; ++y) {
      for (int x = 0; x < 128; ++x) {
        const double right = std::numbers::pi * ((x + 0.5) / 64 - 1);
        const double up = std::numbers::pi * (0.5 - (y + 0.5) / 64);
        const Vec3 from(std::cos(up) * std::sin(right), std::sin(up), -std::cos(up) * std::cos(right));
        const double n_h = glm::dot(way, glm::normalize(way + from));
        const double weight = std::cos(up) * std::max(glm::dot(way, from), 0.0) /
                              std::pow(n_h * n_h * (std::pow(light.blur, 4) - 1) + 1, 2);
        sum += weight * value_at(*light.panorama, x, y).r;
        total += weight;
      }
    }
    Snapshot snapshot = patch("", "", -way);
    snapshot.instances.clear();
    snapshot.lights = {light};
    EXPECT_THAT(mean_of(light_in(snapshot)), IsWithin(0.03, Vec3(sum / total))) << trial;
  }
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
