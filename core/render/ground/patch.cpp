#include "core/render/ground/patch.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace tessera {
namespace {

/// Where the light throws the point on the ground, if that is no more than `most` away from under it.
Vec3 thrown(Vec3 point, const Light& light, double height, double most) {
  const Vec3 way = reach_of(light) == LightReach::kFromAPoint ? point - light.position : light.direction;
  const double aside = glm::length(Vec2(way.x, way.z));
  const double drop = point.y - height;
  const double distance = drop * aside < -way.y * most ? drop * aside / -way.y : most;
  return Vec3(point.x, height, point.z) + (aside > 0 ? Vec3(way.x, 0, way.z) * (distance / aside) : Vec3(0));
}

bool shines_on_ground(const Light& light, double height) {
  if (!light.shadows.value_or(true) || reach_of(light) == LightReach::kAllAround) return false;
  return reach_of(light) == LightReach::kFromAPoint ? light.position.y > height : light.direction.y < 0;
}

}  // namespace

GroundPatch::GroundPatch(const Snapshot& snapshot)
    : view_(camera_view(snapshot)),
      lens_(view_.lens.to_clip()),
      stays_in_view_(snapshot.ground->stays_in_view) {
  Box objects;
  for (const Instance& instance : snapshot.instances)
    if (instance.layer == Layer::kWorld && !instance.mesh->triangles.empty())
      objects.add(transform_box(instance.to_world, instance.mesh->bounds));
  if (objects.empty() || objects.high.y <= snapshot.ground->height || snapshot.ground->shadow == 0) return;
  // A little lower, so that it lies under the faces that rest on it.
  const double height = snapshot.ground->height - 1e-4 * glm::length(objects.size());
  const double tallness = objects.high.y - height;
  margin_ = std::max(1.8 * tallness, 0.02 * glm::length(objects.size()));
  for (int k = 0; k < 8; ++k) {
    const Vec3 corner = objects.corner(k);
    core_.add(Vec3(corner.x, height, corner.z));
    for (const Light& light : snapshot.lights)
      if (corner.y > height && shines_on_ground(light, height))
        core_.add(thrown(corner, light, height, 8 * tallness));
  }
  const Box area = in_view({core_.low - Vec3(margin_, 0, margin_), core_.high + Vec3(margin_, 0, margin_)});
  if (area.empty() || !(area.size().x * area.size().z > 0 && std::isfinite(area.size().x * area.size().z)))
    return;

  const double side = std::clamp(
      0.55 * std::sqrt(static_cast<double>(snapshot.image.width) * snapshot.image.height), 64.0, 1536.0);
  texel_size_ =
      std::max(std::sqrt(area.size().x * area.size().z), std::max(area.size().x, area.size().z) / 4) / side;
  // One more all round, for the filter.
  corner_ = area.low - Vec3(texel_size_, 0, texel_size_);
  texels = glm::ceil(Vec2(area.size().x, area.size().z) / texel_size_) + 2.0;
}

/// As x, y and w, with x/w and y/w from -1 to 1 across the picture.
Vec3 GroundPatch::to_clip(Vec3 point) const {
  const Vec4 clip = lens_ * Vec4(view_.place(point), 1);
  return {2.0 * Vec2(clip) / Vec2(view_.picture.width(), view_.picture.height()) - clip.w, clip.w};
}

/// Sutherland and Hodgman's clipping, with some room for a lens, a shutter and reflections.
Box GroundPatch::in_view(const Box& area) const {
  const double room = stays_in_view_ ? 1 : 1.3;
  std::vector<Vec3> outline{area.corner(0), area.corner(1), area.corner(5), area.corner(4)};
  for (const Vec3 plane : {Vec3(1, 0, room), Vec3(-1, 0, room), Vec3(0, 1, room), Vec3(0, -1, room)}) {
    std::vector<Vec3> kept;
    for (std::size_t i = 0; i < outline.size(); ++i) {
      const Vec3 from = outline[i];
      const Vec3 to = outline[(i + 1) % outline.size()];
      const double before = glm::dot(plane, to_clip(from));
      const double after = glm::dot(plane, to_clip(to));
      if (before >= 0) kept.push_back(from);
      if ((before >= 0) != (after >= 0)) kept.push_back(from + (to - from) * (before / (before - after)));
    }
    outline = std::move(kept);
  }
  Box box;
  for (const Vec3& point : outline) box.add(point);
  return box;
}

double GroundPatch::fade(Vec3 point) const {
  const double away = glm::distance(point, glm::clamp(point, core_.low, core_.high));
  const double share = 1 - glm::smoothstep(0.3, 0.98, away / margin_);
  if (!stays_in_view_) return share;
  // Filtering spreads a texel over its neighbours, and over the pixels around it.
  Vec2 farthest(0);
  for (const Vec3 step : {Vec3(1, 0, 1), Vec3(1, 0, -1), Vec3(-1, 0, 1), Vec3(-1, 0, -1)}) {
    const Vec3 clip = to_clip(point + step * texel_size_);
    if (clip.z <= 0) return 0;
    farthest = glm::max(farthest, glm::abs(Vec2(clip)) / clip.z);
  }
  const Vec2 two_pixels = 4.0 / Vec2(view_.picture.width(), view_.picture.height());
  // The farther from the objects, the sooner it starts, so that the picture's frame does not show in its
  // shape.
  const Vec2 to_edge = glm::max(1.0 - two_pixels - farthest, 0.0);
  const Vec2 inside = glm::smoothstep(Vec2(0), Vec2(std::min(0.1 + 3 * away / margin_, 0.7)), to_edge);
  return share * inside.x * inside.y;
}

}  // namespace tessera
