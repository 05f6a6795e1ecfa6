#include "core/mesh/surface.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/numbering.hpp"

namespace tessera {

Surface weld(std::span<const Faces> faces, bool takes_all) {
  Box box;
  std::size_t triangles = 0, vertices = 0;
  for (const Faces& some : faces) {
    box.add(transform_box(some.placement, some.mesh->bounds));
    triangles += some.size();
    vertices += std::min(some.mesh->vertices.size(), some.size());
  }
  Surface surface;
  if (box.empty()) return surface;
  // Far finer than a float, but it absorbs the rounding of two placements that come to the same.
  const double size = std::max({box.size().x, box.size().y, box.size().z, 1e-200});
  const double scale = std::ldexp(1.0, 30 - std::ilogb(size));
  const Vec3 low = glm::floor(box.low * scale) - 2.0;

  Numbering<3> numbering(vertices);
  surface.triangles.reserve(triangles);
  std::vector<std::uint32_t> numbers;
  for (const Faces& some : faces) {
    const Mesh& mesh = *some.mesh;
    // A few triangles of a large mesh must not cost as much as all of it.
    const bool remembers = mesh.vertices.size() <= 8 * some.size();
    numbers.assign(remembers ? mesh.vertices.size() : 0, kNoIndex);
    const auto number_of = [&](std::uint32_t vertex) {
      if (remembers && numbers[vertex] != kNoIndex) return numbers[vertex];
      const Vec3 point = some.point(vertex);
      const glm::uvec3 cell(glm::clamp(point * scale - low + 0.5, 0.0, 4e9));
      const std::uint32_t number = numbering.number_of({cell.x, cell.y, cell.z});
      if (number == surface.points.size()) surface.points.push_back(point);
      if (remembers) numbers[vertex] = number;
      return number;
    };
    const int second = some.is_mirrored() ? 2 : 1;
    for (std::size_t i = 0; i < some.size(); ++i) {
      const Triangle& corners = mesh.triangles[some.triangle(i)];
      surface.triangles.push_back(
          {number_of(corners[0]), number_of(corners[second]), number_of(corners[3 - second])});
    }
    if (!takes_all || (some.size() > 0 && some.triangle(0) != 0)) continue;
    for (const auto [from, to] : mesh.lines)
      surface.triangles.push_back({number_of(from), number_of(to), number_of(to)});
    for (const std::uint32_t point : mesh.points)
      surface.triangles.push_back({number_of(point), number_of(point), number_of(point)});
  }
  for (const Vec3& point : surface.points) surface.bounds.add(point);
  return surface;
}

}  // namespace tessera
