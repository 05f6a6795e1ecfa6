#include "core/render/view.hpp"

#include <cmath>

#include "core/math/transform.hpp"

namespace tessera {

Mat4 View::from_mesh(const Instance& instance) const {
  return affine_transform(glm::transpose(axes) * Mat3(instance.to_world) * unit,
                          place(transform_point(instance.to_world, instance.mesh->origin)));
}

Mat4 View::from_view(const View& other) const {
  return affine_transform(glm::transpose(axes) * other.axes * (unit / other.unit), place(other.eye));
}

double unit_for(std::span<const Instance> instances, Vec3 eye) {
  double reach = 0;
  for (const Instance& instance : instances) {
    const Box box = transform_box(instance.to_world, instance.mesh->bounds);
    if (instance.layer != Layer::kWorld || box.empty()) continue;
    const Vec3 farthest = glm::max(box.high - eye, eye - box.low);
    reach = std::max({reach, farthest.x, farthest.y, farthest.z});
  }
  int exponent = 0;
  std::frexp(std::min(reach, 1e300), &exponent);
  return std::ldexp(1.0, -std::max(exponent, -1000));
}

View camera_view(const Snapshot& snapshot) {
  const Camera& camera = snapshot.camera;
  const ImageSettings& image = snapshot.image;
  const double unit = unit_for(snapshot.instances, camera.eye);
  const double scale = image.height / (camera.orthographic ? camera.span * unit : camera.span);
  // This keeps nearness well below that of screen quads.
  constexpr double kLeastNear = 1e-20;
  const Lens lens{
      .orthographic = camera.orthographic,
      .centre = Vec2(image.width, image.height) * Vec2(0.5 + camera.shift.x, 0.5 - camera.shift.y),
      .scale = {scale * camera.stretch / image.pixel_aspect, -scale},
      .near = camera.orthographic ? camera.near * unit : std::max(camera.near * unit, kLeastNear),
      .far = camera.far * unit};
  return {camera.eye, camera.axes, unit, lens, {0, 0, image.width, image.height}};
}

}  // namespace tessera
