#include "core/render/lights.hpp"

#include "core/math/elementary.hpp"

namespace tessera {
namespace {

std::vector<ShadowView> seen_from(const View& camera, const Shadow& shadow) {
  std::vector<ShadowView> views;
  for (const std::shared_ptr<const ShadowSheet>& sheet : shadow) {
    const ShadowWindow& window = sheet->window;
    const View& light = window.view;
    const auto texel_size = static_cast<float>(camera.unit / (light.unit * light.lens.scale.x));
    views.push_back(
        {&sheet->map, light.lens.to_clip() * light.from_view(camera), texel_size, window.low, window.high});
  }
  return views;
}

Lamp point_lamp(const View& camera, const Light& light) {
  return {.power = light.inverse_square ? light.power() * camera.unit * camera.unit : light.power(),
          .is_point = true,
          .inverse_square = light.inverse_square,
          .place = camera.place(light.position)};
}

}  // namespace

Lighting lighting_in(const View& camera, const Snapshot& snapshot, std::span<const Shadow> shadows) {
  Lighting lighting{.exposure = static_cast<float>(exact::exp2(snapshot.image.exposure)),
                    .rolls_off_highlights = snapshot.image.tone_map == ToneMap::kNeutral};
  for (std::size_t i = 0; i < snapshot.lights.size(); ++i) {
    const Light& light = snapshot.lights[i];
    const auto add = [&](Lamp lamp) {
      lamp.shadow = seen_from(camera, shadows[i]);
      lighting.has_shadows |= !lamp.shadow.empty();
      lighting.lamps.push_back(std::move(lamp));
    };
    switch (light.type) {
      case LightType::kAmbient:
        lighting.ambient += Float3(light.power());
        break;
      case LightType::kEnvironment:
        lighting.environment += Float3(light.power());
        break;
      case LightType::kDirectional:
        add({.power = light.power(), .place = camera.turn(-light.direction)});
        break;
      case LightType::kStudio:
        break;
      case LightType::kPoint:
      case LightType::kSpot:
        add(point_lamp(camera, light));
        break;
    }
  }
  return lighting;
}

}  // namespace tessera
