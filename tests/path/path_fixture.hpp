#pragma once

#include "tests/render/light_fixture.hpp"

namespace tessera {

inline constexpr std::array kLightings{"traced", "direct"};

// Materials.
inline constexpr const char* kMatt = R"("color": "#fff")";
inline constexpr const char* kBlack = R"("color": "#000")";
inline constexpr const char* kBright = R"("shading": "unlit")";
inline constexpr const char* kMirror = R"("shading": "pbr", "metallic": 1, "roughness": 0)";

// Lights, each of which gives a white floor a radiance of 1.
inline constexpr const char* kAmbient = R"({"type": "ambient"})";
inline constexpr const char* kNoon = R"({"type": "directional", "direction": [0, -1, 0]})";

/// A small scene. Its strings are JSON, less the brackets.
struct Shot {
  std::vector<std::string> objects;
  std::string lights;
  std::string camera;
  glm::ivec2 size{8};
  int subframes = 64;
  std::string lighting = "traced";
  bool denoise = false;
  int bounces = 64;
  std::string background = "#000";
};

MATCHER_P2(IsAbout, expected, margin, "") {
  const Vec3 wanted(expected);
  *result_listener << "is " << arg.x << ", " << arg.y << ", " << arg.z << " for " << wanted.x << ", "
                   << wanted.y << ", " << wanted.z;
  return glm::all(glm::lessThanEqual(glm::abs(arg - wanted), Vec3(margin)));
}

class PathTest : public LightMeter {
 protected:
  Snapshot snapshot_of(const Shot& shot) {
    return snap(with_objects(
        fmt::to_string(fmt::join(shot.objects, ", ")),
        fmt::format(
            R"("lights": [{}], "camera": {{{}}}, "image": {{"width": {}, "height": {}, "subframes": {},
                       "lighting": "{}", "denoise": {}, "bounces": {}, "background": "{}"}})",
            shot.lights, shot.camera, shot.size.x, shot.size.y, shot.subframes, shot.lighting, shot.denoise,
            shot.bounces, shot.background)));
  }

  FloatImage light_of_shot(const Shot& shot) { return light_in(snapshot_of(shot)); }
  Vec3 measure(const Shot& shot) { return mean_of(light_of_shot(shot)); }

  static double mean_alpha(const FloatImage& light) {
    double sum = 0;
    for (std::size_t i = 3; i < light.values.size(); i += 4) sum += light.values[i];
    return sum / (light.width * light.height);
  }

  /// Over all pixels and colours, from `expected(x, y)`. NaN counts as the worst.
  template <class Expected>
  static double worst_error(const FloatImage& light, const Expected& expected) {
    double worst = 0;
    for (int i = 0; i < light.width * light.height; ++i) {
      const int x = i % light.width, y = i / light.width;
      const Vec3 error = glm::abs(value_at(light, x, y) - Vec3(expected(x, y)));
      if (glm::any(glm::isnan(error))) return std::numeric_limits<double>::infinity();
      worst = std::max({worst, error.r, error.g, error.b});
    }
    return worst;
  }

  static double worst_difference(const FloatImage& a, const FloatImage& b) {
    return worst_error(a, [&](int x, int y) { return value_at(b, x, y); });
  }

  /// An orthographic camera at `point + offset`. What is behind it can only be met by rays.
  static std::string looking_at(Vec3 point, Vec3 offset = {0, 0.01, 0}, double height = 1e-3) {
    return fmt::format(R"("projection": "orthographic", "height": {}, "look_at": {}, "position": {}{})",
                       height, json(point), json(point + offset),
                       offset.x == 0 && offset.z == 0 ? R"(, "up": [0, 0, -1])" : "");
  }

  static std::string shape(std::string_view type, std::string_view material, Vec3 position = Vec3(0),
                           Vec3 scale = Vec3(1), std::string_view keys = "") {
    return fmt::format(R"({{"type": "{}", "material": {{{}}}, "position": {}, "scale": {}{}{}}})", type,
                       material, json(position), json(scale), keys.empty() ? "" : ", ", keys);
  }

  static std::string ball(std::string_view material, Vec3 centre = Vec3(0), double radius = 1) {
    return shape("sphere", material, centre, Vec3(radius), R"("segments": [96, 48])");
  }

  static std::string level(std::string_view material, double y = 0) {
    return shape("plane", material, {0, y, 0}, Vec3(50));
  }

  /// The part of a level that lies to the left of `x`.
  static std::string left_of(double x, std::string_view material, double y) {
    return shape("plane", material, {x - 25, y, 0}, {25, 1, 50});
  }

  static std::string quad(const std::array<Vec3, 4>& corners, std::string_view material) {
    return fmt::format(R"({{"type": "quad", "corners": [{}, {}, {}, {}], "material": {{{}}}}})",
                       json(corners[0]), json(corners[1]), json(corners[2]), json(corners[3]), material);
  }

  /// The share of a level point's sky, weighted by the cosine, that a ball hides which is wholly above it.
  static double hidden_by_ball(Vec3 to_centre, double radius = 1) {
    return radius * radius * to_centre.y / std::pow(glm::length(to_centre), 3);
  }
};

}  // namespace tessera
