#include "core/scene/studio.hpp"

namespace tessera {

std::vector<Light> studio_lights(const Camera& camera) {
  // `towards` points at the lamp: right, up, and back past the camera.
  const auto lamp = [&](Vec3 towards, double power) {
    return Light{.type = LightType::kDirectional,
                 .intensity = power,
                 .direction = camera.axes * -glm::normalize(towards),
                 .angle = 30};
  };
  // All are white, so that colours stay true, and they sum to just under 1 on the best-lit face, so that
  // a white object keeps its form.
  const Light key = lamp({-0.55, 0.45, 0.72}, 0.55);
  const Light fill = lamp({0.8, -0.05, 0.6}, 0.13);
  const Light rim = lamp({0.55, 0.45, -0.75}, 0.32);
  const Light surround{.type = LightType::kEnvironment, .intensity = 0.24};
  return {key, fill, rim, surround};
}

}  // namespace tessera
