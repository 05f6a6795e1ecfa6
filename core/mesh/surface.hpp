#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/world/mesh.hpp"

namespace tessera {

/// Some of a mesh's triangles, in their place.
struct Faces {
  std::shared_ptr<const Mesh> mesh;
  Mat4 placement{1};
  /// Rising. Null for all of them.
  std::shared_ptr<const std::vector<std::uint32_t>> chosen;

  std::size_t size() const { return chosen ? chosen->size() : mesh->triangles.size(); }
  std::uint32_t triangle(std::size_t i) const {
    return chosen ? (*chosen)[i] : static_cast<std::uint32_t>(i);
  }
  bool is_mirrored() const { return glm::determinant(Mat3(placement)) < 0; }
  Vec3 point(std::uint32_t vertex) const {
    return transform_point(placement, mesh->origin + Vec3(mesh->vertices[vertex].position));
  }
};

/// A shape and nothing else: triangles whose vertices at one position are one point.
struct Surface {
  std::vector<Vec3> points;
  /// Counter-clockwise from the front, in the order in which they were given. Some may repeat a point.
  std::vector<Triangle> triangles;
  Box bounds;

  std::array<Vec3, 3> corners(std::size_t triangle) const {
    const auto [a, b, c] = triangles[triangle];
    return {points[a], points[b], points[c]};
  }
};

inline bool is_collapsed(const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; }

/// Linear in the triangles. With `takes_all`, lines and points follow each mesh's triangles, as collapsed
/// ones.
Surface weld(std::span<const Faces> faces, bool takes_all = false);

}  // namespace tessera
