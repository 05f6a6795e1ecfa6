#include "core/model/gltf/lights.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "core/base/text.hpp"

namespace tessera::gltf {
namespace {

Light read_punctual_light(const File& file, int index) {
  const tinygltf::Light& source = file.at(file.document.lights, index, "light");
  // Tessera's intensity of 1 is an irradiance of pi.
  Light light{.intensity = std::clamp(source.intensity / std::numbers::pi, 0.0, 1e18)};
  for (int i = 0; i < std::ssize(source.color); ++i) light.color[i] = std::clamp(source.color[i], 0.0, 1.0);
  if (source.type == "directional") {
    light.type = LightType::kDirectional;
    return light;
  }
  if (source.type != "point" && source.type != "spot")
    file.fail(fmt::format("light {} has the unknown type {}", index, in_quotes(source.type)));
  light.type = source.type == "spot" ? LightType::kSpot : LightType::kPoint;
  light.inverse_square = true;
  if (source.range > 0) light.range = std::clamp(source.range, 1e-9, 1e18);
  light.outer = std::clamp(source.spot.outerConeAngle * 180 / std::numbers::pi, 1e-3, 90.0);
  light.inner = std::clamp(source.spot.innerConeAngle * 180 / std::numbers::pi, 0.0, light.outer);
  return light;
}

}  // namespace

std::vector<Rig::Lamp> read_lamps(const File& file, std::span<const std::size_t> nodes) {
  std::vector<Rig::Lamp> lamps;
  if (file.document.lights.empty()) return lamps;
  for (const std::size_t node : nodes) {
    const int index =
        index_in(member(member(file.document.nodes[node].extensions, kLightsExtension), "light"));
    if (index >= 0) lamps.push_back({node, read_punctual_light(file, index)});
  }
  return lamps;
}

}  // namespace tessera::gltf
