#include "core/world/projector.hpp"

namespace tessera {

std::optional<Vec2> Projector::pixel_of(Vec3 point) const {
  const Vec3 seen = (point - camera.eye) * camera.axes;
  if (!camera.orthographic && !(-seen.z > camera.near)) return {};
  const double scale = size.y / (camera.span * (camera.orthographic ? 1 : -seen.z));
  const Vec2 pixel{size.x * (0.5 + camera.shift.x) + seen.x * scale * camera.stretch / pixel_aspect,
                   size.y * (0.5 - camera.shift.y) - seen.y * scale};
  return glm::length(pixel) < 1e7 ? std::optional(pixel) : std::nullopt;
}

}  // namespace tessera
