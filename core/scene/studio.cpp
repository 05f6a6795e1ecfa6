#include "core/scene/studio.hpp"

namespace tessera {

std::vector<Light> studio_lights(const Camera& camera) {
  // `towards` points at the lamp: right, up, and back past the camera.
  const auto lamp = [&](Vec3 towards, double power) {
    return Light{.type = LightType::kDirectional,
                 .power = Vec3(power),
                 .direction = camera.axes * -glm::normalize(towards)};
  };
  // All are white, so that colours stay true, and they sum to about 1 on the best-lit white face.
  const Light key = lamp({-0.5, 0.65, 0.75}, 0.66);
  const Light fill = lamp({0.8, -0.05, 0.6}, 0.16);
  const Light rim = lamp({0.55, 0.45, -0.75}, 0.35);
  const Light surround{.type = LightType::kEnvironment, .power = Vec3(0.26)};
  return {key, fill, rim, surround};
}

}  // namespace tessera
