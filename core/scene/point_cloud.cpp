#include "core/scene/point_cloud.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/math/transform.hpp"
#include "core/scene/drawn.hpp"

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

}  // namespace

std::vector<Vec3> enclosing_points(std::span<const Vec3> points, int grid) {
  Box all;
  for (const Vec3& point : points) all.add(point);
  // The points fall into columns along the longest side, and each column is replaced by its tight box.
  const Vec3 size = all.size();
  const int longest = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
  const auto cell = [&](Vec3 point, int axis) {
    // Falling short of the full grid keeps the borders off round coordinates, where rounding would decide.
    return size[axis] > 0 ? static_cast<int>((point[axis] - all.low[axis]) / size[axis] * (grid - 0.0137))
                          : 0;
  };
  std::vector<Box> columns(static_cast<std::size_t>(grid) * grid);
  for (const Vec3& point : points)
    columns[cell(point, (longest + 1) % 3) * grid + cell(point, (longest + 2) % 3)].add(point);

  std::vector<Vec3> corners;
  for (const Box& column : columns) {
    for (int i = 0; i < 8 && !column.empty(); ++i) corners.push_back(column.corner(i));
  }
  return corners;
}

std::size_t mesh_point_count(const Mesh& mesh, int grid) {
  return std::min(mesh.vertices.size(), std::size_t{8} * grid * grid);
}

std::vector<Vec3> mesh_points(const Mesh& mesh, DrawStyle style, int grid) {
  std::vector<Vec3> points;
  points.reserve(mesh.vertices.size());
  for (const std::uint32_t index : drawn_vertices(mesh, style))
    points.push_back(mesh.origin + Vec3(mesh.vertices[index].position));
  if (mesh_point_count(mesh, grid) < points.size()) return enclosing_points(points, grid);
  return points;
}

ViewAngles default_view(std::span<const Instance> instances, std::span<const Material> materials,
                        ViewAngles three_quarter) {
  constexpr std::size_t kSampled = 20'000;
  const std::size_t share = std::max<std::size_t>(4, kSampled / std::max<std::size_t>(1, instances.size()));
  std::vector<Vec3> points;
  std::map<std::pair<const Mesh*, DrawStyle>, std::vector<std::uint32_t>> drawn;
  for (const Instance& instance : instances) {
    const DrawStyle style = materials[instance.material].draw;
    if (instance.layer != Layer::kWorld || is_scaled_away(instance, style)) continue;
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
  if (std::abs(normal.z) > 0.3) return {};
  return std::abs(normal.y) > std::abs(normal.x) ? ViewAngles{0, 90} : ViewAngles{90, 0};
}

}  // namespace tessera
