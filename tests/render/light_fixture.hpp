#pragma once

#include <glm/trigonometric.hpp>
#include <numbers>
#include "tests/render/render_fixture.hpp"

namespace tessera {

/// Measures light in floats, before any tone map or clipping.
class LightMeter : public RenderTest {
 protected:
  FloatImage light_in(const Snapshot& snapshot) {
    FloatImage light;
    Image image;
    renderer.render(snapshot, image, {.light = &light});
    return light;
  }

  static Vec3 mean_of(const FloatImage& light) {
    Vec3 sum{0};
    for (int y = 0; y < light.height; ++y) {
      for (int x = 0; x < light.width; ++x) sum += value_at(light, x, y);
    }
    return sum / (1.0 * light.width * light.height);
  }

  static std::string json(Vec3 v) { return fmt::format("[{}, {}, {}]", v.x, v.y, v.z); }

  /// Up to 80 degrees from +Z.
  Vec3 direction_above() {
    const double tilt = uniform(0.05, 1.4);
    const double turn = uniform(0, 2 * std::numbers::pi);
    return {std::sin(tilt) * std::cos(turn), std::sin(tilt) * std::sin(turn), std::cos(tilt)};
  }

  /// A tiny patch of a card that faces +Z and whose u runs along +X.
  Snapshot patch(std::string_view material, std::string_view lights, Vec3 to_viewer = {0, 0, 1},
                 std::string_view image = R"("width": 1, "height": 1)", std::string_view others = "") {
    return snap(with_objects(
        fmt::format(
            R"({{"type": "quad", "corners": [[-1, 1, 0], [1, 1, 0], [1, -1, 0], [-1, -1, 0]], "material": {{{}}}}}{})",
            material, others),
        fmt::format(
            R"("image": {{{}}}, "lights": [{}], "camera": {{"projection": "orthographic", "height": 0.001, "position": {}}})",
            image, lights, json(to_viewer * 0.25))));
  }

  /// An environment light whose radiance is `radiance(direction)`, by the manual's rule for a panorama's
  /// axes.
  template <class Radiance>
  static Light sky(int width, const Radiance& radiance) {
    FloatImage panorama{width, width / 2, 4};
    for (int y = 0; y < panorama.height; ++y) {
      for (int x = 0; x < width; ++x) {
        const double right = 2 * std::numbers::pi * ((x + 0.5) / width - 0.5);
        const double up = std::numbers::pi * (0.5 - (y + 0.5) / panorama.height);
        const Float3 value =
            radiance(Vec3(std::cos(up) * std::sin(right), std::sin(up), -std::cos(up) * std::cos(right)));
        panorama.values.insert(panorama.values.end(), {value.r, value.g, value.b, 1});
      }
    }
    return {.type = LightType::kEnvironment,
            .panorama = std::make_shared<FloatImage>(std::move(panorama)),
            .follows_camera = false};
  }
};

MATCHER_P2(IsWithin, share, expected, "") {
  *result_listener << "is " << arg.x << ", " << arg.y << ", " << arg.z << " for " << expected.x << ", "
                   << expected.y << ", " << expected.z;
  return glm::distance(arg, expected) <= share * glm::length(expected) + 1e-5;
}

/// White materials with every lobe, which absorb nothing.
inline constexpr std::array kWhiteMaterials{R"("metallic": 1, "roughness": 0)",
                                            R"("metallic": 1, "roughness": 0.4)",
                                            R"("metallic": 1, "roughness": 1)",
                                            R"("metallic": 0.5, "roughness": 0.8)",
                                            R"("roughness": 0.2)",
                                            R"("ior": 2.2, "specular_strength": 0.6)",
                                            R"("clearcoat": 1, "clearcoat_roughness": 0.3)",
                                            R"("sheen_color": "#fff", "sheen_roughness": 0.5)"};

}  // namespace tessera
