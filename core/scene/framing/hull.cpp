#include "core/scene/framing/hull.hpp"

#include <algorithm>

#include "core/scene/evaluate/drawn.hpp"

namespace tessera {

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

}  // namespace tessera
