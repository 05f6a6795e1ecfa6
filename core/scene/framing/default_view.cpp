#include "core/scene/framing/default_view.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/math/transform.hpp"
#include "core/scene/evaluate/drawn.hpp"

namespace tessera {
namespace {

template <class Measure>
Vec3 farthest_by(std::span<const Vec3> points, Measure measure) {
  return *std::max_element(points.begin(), points.end(),
                           [&](Vec3 a, Vec3 b) { return measure(a) < measure(b); });
}

/// The normal of a plane that nearly holds all the points, or zero if there is none.
Vec3 common_plane(std::span<const Vec3> points) {
  constexpr double kFlatness = 0.02;
  const Vec3 a = farthest_by(points, [&](Vec3 p) { return glm::distance(p, points[0]); });
  const Vec3 b = farthest_by(points, [&](Vec3 p) { return glm::distance(p, a); });
  const Vec3 along = unit_or_zero(b - a);
  const auto off_line = [&](Vec3 p) { return glm::length(glm::cross(p - a, along)); };
  const Vec3 c = farthest_by(points, off_line);
  if (off_line(c) <= 1e-6 * glm::distance(a, b)) return unit_or_zero(Vec3(0, 0, 1) - along * along.z);
  const Vec3 normal = unit_or_zero(glm::cross(along, c - a));
  const auto off_plane = [&](Vec3 p) { return std::abs(glm::dot(p - a, normal)); };
  return off_plane(farthest_by(points, off_plane)) <= kFlatness * off_line(c) ? normal : Vec3(0);
}

/// 1 if the side that `normal` points to has walls between faces at several heights, -1 if only the other
/// side has, and else 0.
int side_with_relief(std::span<const Instance> instances, Vec3 normal, double size) {
  constexpr std::size_t kSampled = 50'000;
  std::array<Box, 2> heights;
  bool has_walls = false;
  for (const Instance& instance : instances) {
    const Mesh& mesh = *instance.mesh;
    const double mirror = glm::determinant(Mat3(instance.to_world)) < 0 ? -1 : 1;
    const std::size_t count =
        std::min(mesh.triangles.size(), std::max<std::size_t>(12, kSampled / instances.size()));
    for (std::size_t i = 0; i < count; ++i) {
      const Triangle& triangle = mesh.triangles[i * mesh.triangles.size() / count];
      const auto corner = [&](int k) {
        return transform_point(instance.to_world, mesh.origin + Vec3(mesh.vertices[triangle[k]].position));
      };
      const Vec3 face = unit_or_zero(glm::cross(corner(1) - corner(0), corner(2) - corner(0)));
      const double facing = mirror * glm::dot(face, normal);
      has_walls |= face != Vec3(0) && std::abs(facing) < 0.5;
      if (std::abs(facing) > 1 - 1e-8) heights[facing > 0 ? 0 : 1].add(Vec3(glm::dot(corner(0), normal)));
    }
  }
  const auto has_steps = [&](const Box& side) {
    return has_walls && !side.empty() && side.size().x > 2e-4 * size;
  };
  return has_steps(heights[0]) ? 1 : has_steps(heights[1]) ? -1 : 0;
}

/// The normal of the largest face, which on a plate is more exact than a plane through its far corners.
Vec3 plate_normal(std::span<const Instance> instances) {
  Vec3 largest(0);
  for (const Instance& instance : instances.first(std::min<std::size_t>(instances.size(), 64))) {
    const Mesh& mesh = *instance.mesh;
    const Mat3 turn(instance.to_world);
    for (const Triangle& triangle : mesh.triangles) {
      const auto corner = [&](int k) { return turn * Vec3(mesh.vertices[triangle[k]].position); };
      const Vec3 face = glm::cross(corner(1) - corner(0), corner(2) - corner(0));
      if (glm::dot(face, face) > glm::dot(largest, largest)) largest = face;
    }
  }
  return unit_or_zero(largest);
}

}  // namespace

ViewAngles default_view(std::span<const Instance> instances, std::span<const Material> materials,
                        ViewAngles three_quarter, bool are_models) {
  constexpr std::size_t kSampled = 20'000;
  const std::size_t share = std::max<std::size_t>(4, kSampled / std::max<std::size_t>(1, instances.size()));
  std::vector<Vec3> points;
  std::map<std::pair<const Mesh*, DrawStyle>, std::vector<std::uint32_t>> drawn;
  for (const Instance& instance : instances) {
    const DrawStyle style = materials[instance.material].draw;
    if (instance.layer != Layer::kWorld || instance.hidden_from.camera || is_scaled_away(instance, style))
      continue;
    const Mesh& mesh = *instance.mesh;
    const auto [entry, fresh] = drawn.try_emplace({&mesh, style});
    if (fresh) entry->second = drawn_vertices(mesh, style);
    const std::vector<std::uint32_t>& indices = entry->second;
    const std::size_t count = std::min(share, indices.size());
    for (std::size_t i = 0; i < count; ++i) {
      const Vertex& vertex = mesh.vertices[indices[i * indices.size() / count]];
      points.push_back(transform_point(instance.to_world, mesh.origin + Vec3(vertex.position)));
    }
  }
  if (points.empty()) return {};
  const Vec3 normal = common_plane(points);
  if (normal == Vec3(0)) return three_quarter;
  // A plane that can be seen from the front keeps the tilt that its author gave it.
  const int axis = std::abs(normal.z) > 0.3 ? 2 : std::abs(normal.y) > std::abs(normal.x) ? 1 : 0;
  constexpr std::array<ViewAngles, 3> kFaceOn{{{90, 0}, {0, 90}, {0, 0}}};
  constexpr std::array<ViewAngles, 3> kSlanted{{{55, 25}, {35, 35}, {35, 25}}};
  if (!are_models) return kFaceOn[axis];
  Box bounds;
  for (const Vec3& point : points) bounds.add(point);
  const Vec3 plate = plate_normal(instances);
  const int side = side_with_relief(instances, plate[axis] < 0 ? -plate : plate, glm::length(bounds.size()));
  if (side == 0) return kFaceOn[axis];
  const ViewAngles slant = kSlanted[axis];
  return side > 0 ? slant : ViewAngles{slant.yaw + 180, axis == 1 ? -slant.pitch : slant.pitch};
}

}  // namespace tessera
