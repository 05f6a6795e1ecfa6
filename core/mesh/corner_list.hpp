#pragma once

#include <algorithm>

#include "core/base/buffer.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

/// The corners of all faces as one list, whether the mesh has triangles or polygons.
class CornerList {
 public:
  explicit CornerList(Mesh& mesh) : mesh_(mesh), triangular_(mesh.polygons.starts.empty()) {
    if (triangular_) return;
    resize_large(face_of_, size());
    for (std::uint32_t face = 0; face < faces(); ++face) {
      std::fill(face_of_.begin() + start(face), face_of_.begin() + start(face + 1), face);
    }
  }

  std::size_t faces() const {
    return triangular_ ? mesh_.triangles.size() : mesh_.polygons.starts.size() - 1;
  }
  std::uint32_t size() const { return start(faces()); }
  std::uint32_t start(std::size_t face) const { return triangular_ ? 3 * face : mesh_.polygons.starts[face]; }
  std::uint32_t face_of(std::uint32_t corner) const { return triangular_ ? corner / 3 : face_of_[corner]; }
  std::uint32_t& vertex(std::uint32_t corner) const {
    return triangular_ ? mesh_.triangles[corner / 3][corner % 3] : mesh_.polygons.corners[corner];
  }
  Vec3 position(std::uint32_t corner) const { return mesh_.vertices[vertex(corner)].position; }

  /// Out of the front, and twice as long as the face's area.
  Vec3 face_vector(std::size_t face) const {
    const Vec3 first = position(start(face));
    Vec3 sum{0};
    for (std::uint32_t corner = start(face) + 2; corner < start(face + 1); ++corner)
      sum += glm::cross(position(corner - 1) - first, position(corner) - first);
    return sum;
  }

  /// The corners before and after this one in its face.
  std::array<std::uint32_t, 2> neighbours(std::uint32_t corner) const {
    const std::uint32_t first = start(face_of(corner));
    const std::uint32_t last = start(face_of(corner) + 1) - 1;
    return {corner == first ? last : corner - 1, corner == last ? first : corner + 1};
  }

 private:
  Mesh& mesh_;
  bool triangular_;
  std::vector<std::uint32_t> face_of_;
};

}  // namespace tessera
