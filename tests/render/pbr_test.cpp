#include "tests/render/plain_brdf.hpp"
#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

class PbrLobe : public RenderTest {
 protected:
  static constexpr Vec3 kNormal{0, 1, 0};

  /// Up to 86 degrees from the normal.
  Vec3 random_direction() {
    const double tilt = uniform(0.05, 1.5);
    const double turn = uniform(0, 2 * std::numbers::pi);
    return {std::sin(tilt) * std::cos(turn), std::cos(tilt), std::sin(tilt) * std::sin(turn)};
  }

  void expect_plain_brdf(double metallic, double roughness, Vec3 to_light, Vec3 to_viewer) {
    const plain::Cosines cosines = plain::cosines_of(kNormal, to_light, to_viewer);
    const Vec3 color(light_of(0xe0), light_of(0xa0), light_of(0x50));
    // A light of intensity 1 has an irradiance of π.
    const Vec3 radiance =
        plain::metallic_roughness_brdf(color, metallic, roughness, cosines) * std::numbers::pi * cosines.n_l;
    // Red comes out bright but unclipped, where a level is under 1% of the light.
    const double intensity = 0.9 / radiance.r;
    const std::string scene = with_objects(
        fmt::format(R"({{"type": "plane", "material":
            {{"shading": "pbr", "color": "#e0a050", "metallic": {}, "roughness": {}}}}})",
                    metallic, roughness),
        fmt::format(R"("image": {{"width": 1, "height": 1, "samples": 1}},
            "camera": {{"projection": "orthographic", "height": 0.01, "position": [{}, {}, {}], "look_at": [0, 0, 0]}},
            "lights": [{{"type": "directional", "direction": [{}, {}, {}], "intensity": {}}}])",
                    to_viewer.x, to_viewer.y, to_viewer.z, -to_light.x, -to_light.y, -to_light.z, intensity));
    const Rgba pixel = pixel_of(draw(snap(scene)), 0, 0);
    for (int channel = 0; channel < 3; ++channel)
      EXPECT_NEAR(pixel[channel], level_of(intensity * radiance[channel]), 0.7) << scene;
  }
};

TEST_F(PbrLobe, MatchesThePlainBrdfAtAnyAngles) {
  for (int i = 0; i < 200 && !HasFailure(); ++i) {
    const double metallic = std::clamp(uniform(-0.3, 1.3), 0.0, 1.0);
    const double roughness = uniform(0.1, 1);
    const Vec3 to_light = random_direction();
    expect_plain_brdf(metallic, roughness, to_light, random_direction());
  }
}

// Independent directions seldom meet a narrow highlight.
TEST_F(PbrLobe, MatchesThePlainBrdfAcrossTheHighlight) {
  for (int i = 0; i < 200 && !HasFailure(); ++i) {
    const double metallic = std::clamp(uniform(-0.3, 1.3), 0.0, 1.0);
    const double roughness = uniform(0.15, 0.6);
    const Vec3 to_viewer = random_direction();
    const Vec3 stray = random_direction() * (2 * roughness * roughness);
    expect_plain_brdf(metallic, roughness, glm::normalize(glm::reflect(-to_viewer, kNormal) + stray),
                      to_viewer);
  }
}

}  // namespace
}  // namespace tessera
