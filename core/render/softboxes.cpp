#include "core/render/softboxes.hpp"

#include <algorithm>

#include "core/math/transform.hpp"

namespace tessera {
namespace {

std::shared_ptr<const Mesh> softbox_mesh() {
  Mesh mesh{.bounds = {{-1, -1, 0}, {1, 1, 0}}, .triangles = {{0, 1, 2}, {2, 1, 3}}};
  for (const Float2 corner : {Float2(-1, -1), Float2(1, -1), Float2(-1, 1), Float2(1, 1)})
    mesh.vertices.push_back({{corner, 0}, {0, 0, 1}, {0, 0}});
  return std::make_shared<const Mesh>(std::move(mesh));
}

}  // namespace

Mat4 softbox_frame(const Light& light) {
  const Vec3 level = glm::cross(Vec3(0, 1, 0), light.direction);
  const Vec3 right = glm::length(level) > 1e-9 ? glm::normalize(level) : Vec3(1, 0, 0);
  const Vec2 half = light.size / 2.0;
  return affine_transform({right * half.x, glm::cross(light.direction, right) * half.y,
                           light.direction * std::min(half.x, half.y)},
                          light.position);
}

bool needs_softboxes(const Snapshot& snapshot) {
  return snapshot.image.lighting == LightingMethod::kTraced &&
         std::ranges::count(snapshot.lights, LightType::kArea, &Light::type) > 0;
}

Snapshot with_softboxes(Snapshot snapshot) {
  static const std::shared_ptr<const Mesh> square = softbox_mesh();
  for (const Light& light : snapshot.lights) {
    if (light.type != LightType::kArea || light.power() == Vec3(0)) continue;
    snapshot.instances.push_back({.mesh = square,
                                  .to_world = softbox_frame(light),
                                  .material = static_cast<std::uint32_t>(snapshot.materials.size()),
                                  .hidden_from = {.camera = true, .shadows = true}});
    snapshot.materials.push_back({.color = {0, 0, 0, 1}, .cull = Cull::kBack, .emissive = light.power()});
  }
  if (snapshot.nearby)
    snapshot.nearby = [nearby = snapshot.nearby](double delay) { return with_softboxes(nearby(delay)); };
  return snapshot;
}

}  // namespace tessera
