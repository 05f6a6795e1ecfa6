#include "core/render/lights.hpp"

#include "core/math/elementary.hpp"
#include "core/math/transform.hpp"
#include "core/render/softboxes.hpp"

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
          .fading = light.range > 0 ? static_cast<float>(std::min(
                                          1 / (light.range * camera.unit * light.range * camera.unit), 1e30))
                                    : 0,
          .place = camera.place(light.position),
          .size = static_cast<float>(light.radius * camera.unit)};
}

/// The cone fades as in KHR_lights_punctual.
Lamp spot_lamp(const View& camera, const Light& light) {
  const double outer = exact::cos_degrees(light.outer);
  const double steepness = 1 / std::max(exact::cos_degrees(light.inner) - outer, 0.001);
  Lamp lamp = point_lamp(camera, light);
  lamp.cone = Float4(camera.turn(-light.direction) * steepness, -outer * steepness);
  return lamp;
}

Lamp area_lamp(const View& camera, const Light& light) {
  const Mat4 frame = softbox_frame(light);
  Lamp lamp{.source = &light,
            .power = light.power(),
            .is_point = true,
            .inverse_square = true,
            .place = camera.place(light.position)};
  lamp.half_sides = {camera.turn(frame[0]) * camera.unit, camera.turn(frame[1]) * camera.unit};
  // A highlight is with its tail about eight times alpha wide. This one is as wide as the light looks from
  // its target.
  const double radians =
      std::sqrt(light.size.x * light.size.y) / glm::distance(light.position, light.look_at);
  lamp.least_roughness = std::clamp(static_cast<float>(std::sqrt(radians / 8)), lamp.least_roughness, 0.7F);
  return lamp;
}

void add_environment(const View& camera, const Light& light, bool is_traced, PanoramaCache& panoramas,
                     Lighting& lighting) {
  if (!light.panorama && light.follows_camera && light.rotate == 0 && !light.visible) {
    lighting.studio += Float3(light.power());
    return;
  }
  const Mat3 from_view = rotation_xyz({0, -light.rotate, 0}) * (light.follows_camera ? Mat3(1) : camera.axes);
  Environment& environment =
      lighting.environments.emplace_back(Environment{light.power(), Mat4(from_view), light.panorama.get()});
  if (light.visible) environment.blur = static_cast<float>(light.blur);
  if (!light.panorama) return;
  environment.maps = &panoramas.of(light.panorama);
  lighting.has_paper |= light.has_paper && is_traced;
  if (!is_traced || environment.blur > 0) environment.prefiltered = &environment.maps->prefiltered();
  if (is_traced) return;
  lighting.even_in_panoramas += environment.power * environment.prefiltered->least;
  for (const BrightSpot& spot : environment.prefiltered->spots) {
    Lamp lamp{.power = light.power() * spot.power, .place = spot.direction * from_view};
    lamp.least_roughness = std::max(lamp.least_roughness, static_cast<float>(spot.roughness));
    lamp.source = &light;
    lighting.lamps.push_back(lamp);
  }
}

}  // namespace

Lighting lighting_in(const View& camera, std::span<const Light> lights, LightingMethod method,
                     std::span<const Shadow> shadows, PanoramaCache& panoramas) {
  Lighting lighting;
  for (std::size_t i = 0; i < lights.size(); ++i) {
    const Light& light = lights[i];
    const auto add = [&](Lamp lamp) {
      lamp.source = &light;
      if (!shadows.empty()) lamp.shadow = seen_from(camera, shadows[i]);
      lighting.has_shadows |= !lamp.shadow.empty();
      lighting.lamps.push_back(std::move(lamp));
    };
    switch (light.type) {
      case LightType::kAmbient:
        lighting.ambient += Float3(light.power());
        break;
      case LightType::kEnvironment:
        add_environment(camera, light, method == LightingMethod::kTraced, panoramas, lighting);
        break;
      case LightType::kDirectional:
        add({.power = light.power(),
             .place = camera.turn(-light.direction),
             .size = static_cast<float>(1 - exact::cos_degrees(light.angle / 2))});
        break;
      case LightType::kArea:
        method == LightingMethod::kTraced ? lighting.softboxes.push_back(area_lamp(camera, light))
                                          : add(area_lamp(camera, light));
        break;
      case LightType::kStudio:
        break;
      case LightType::kPoint:
        add(point_lamp(camera, light));
        break;
      case LightType::kSpot:
        add(spot_lamp(camera, light));
        break;
    }
  }
  return lighting;
}

}  // namespace tessera
