#include "core/scene/framing/default_view.hpp"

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
