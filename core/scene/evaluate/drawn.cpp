#include "core/scene/evaluate/drawn.hpp"

#include <algorithm>
#include <cmath>

namespace tessera {
namespace {

bool draws_faces_alone(const Mesh& mesh, DrawStyle style) {
  return style == DrawStyle::kSolid && mesh.lines.empty() && mesh.points.empty();
}

/// Out of the front, and twice as long as the area.
Vec3 face_vector(const Mesh& mesh, const Triangle& triangle, const Mat3& turn = Mat3(1)) {
  const auto corner = [&](int i) { return Vec3(mesh.vertices[triangle[i]].position); };
  return glm::cross(turn * (corner(1) - corner(0)), turn * (corner(2) - corner(0)));
}

}  // namespace

std::vector<std::uint32_t> drawn_vertices(const Mesh& mesh, DrawStyle style) {
  std::vector<std::uint8_t> used(mesh.vertices.size(), draws_every_vertex(style) ? 1 : 0);
  for (const Triangle& triangle : mesh.triangles)
    used[triangle[0]] = used[triangle[1]] = used[triangle[2]] = 1;
  for (const Segment& line : mesh.lines) used[line[0]] = used[line[1]] = 1;
  for (const std::uint32_t point : mesh.points) used[point] = 1;
  std::vector<std::uint32_t> indices;
  indices.reserve(used.size());
  for (std::uint32_t i = 0; i < used.size(); ++i) {
    if (used[i] != 0 && (!mesh.bulk || mesh.bulk->holds(mesh.vertices[i].position))) indices.push_back(i);
  }
  return indices;
}

bool is_scaled_away(const Instance& instance, DrawStyle style) {
  const Mat3 axes(instance.to_world);
  if (draws_faces_alone(*instance.mesh, style)) {
    const auto flat = [&](int a, int b) { return glm::cross(axes[a], axes[b]) == Vec3(0); };
    return flat(0, 1) && flat(1, 2) && flat(2, 0);
  }
  return axes == Mat3(0);
}

bool lacks_area(const Mesh& mesh, DrawStyle style) {
  return draws_faces_alone(mesh, style) &&
         std::all_of(mesh.triangles.begin(), mesh.triangles.end(),
                     [&](const Triangle& triangle) { return face_vector(mesh, triangle) == Vec3(0); });
}

bool is_fully_transparent(const Material& material) {
  // These lines have a colour of their own.
  if (material.line_color || has_lines_over_faces(material.draw)) return false;
  if (material.alpha == AlphaMode::kMask) return material.color.a < material.cutoff;
  return material.alpha != AlphaMode::kOpaque && material.color.a <= 0;
}

bool faces_away(std::span<const Instance> instances, std::span<const Material> materials, Vec3 to_viewer) {
  constexpr std::size_t kSampled = 20'000;
  const std::size_t share = std::max<std::size_t>(4, kSampled / std::max<std::size_t>(1, instances.size()));
  double shown = 0;
  double culled = 0;
  for (const Instance& instance : instances) {
    const Mesh& mesh = *instance.mesh;
    const Material& material = materials[instance.material];
    if (draws_every_vertex(material.draw) || !mesh.lines.empty() || !mesh.points.empty()) return false;
    const Mat3 turn(instance.to_world);
    const double mirror = glm::determinant(turn) < 0 ? -1 : 1;
    const std::size_t count = std::min(share, mesh.triangles.size());
    const double weight =
        static_cast<double>(mesh.triangles.size()) / static_cast<double>(std::max<std::size_t>(count, 1));
    for (std::size_t i = 0; i < count; ++i) {
      const Triangle& triangle = mesh.triangles[i * mesh.triangles.size() / count];
      const double area = weight * mirror * glm::dot(face_vector(mesh, triangle, turn), to_viewer);
      (material.cull == (area < 0 ? Cull::kBack : Cull::kFront) ? culled : shown) += std::abs(area);
    }
  }
  return shown < 1e-3 * culled;
}

}  // namespace tessera
