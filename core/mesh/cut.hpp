#pragma once

#include <cstdint>
#include <vector>

#include "core/world/mesh.hpp"

namespace tessera {

/// The points with `dot(normal, point) >= offset`.
struct HalfSpace {
  Vec3 normal{0, 0, 1};
  double offset = 0;
  /// A point this near to the plane counts as on it, so that a face in the plane is not cut to shreds.
  double slack = 0;

  double height_of(Vec3 point) const {
    const double height = glm::dot(normal, point) - offset;
    return std::abs(height) <= slack ? 0 : height;
  }
  /// The same in the space that `placement` leads out of, with heights unchanged.
  HalfSpace before(const Mat4& placement) const {
    return {glm::transpose(Mat3(placement)) * normal, offset - glm::dot(normal, Vec3(placement[3])), slack};
  }
  bool operator==(const HalfSpace&) const = default;
};

/// Where the plane crosses a triangle. A cap that runs from `from` to `to` faces as the triangle does.
struct Rim {
  std::uint32_t triangle;
  /// With the mesh's origin.
  Vec3 from, to;
  /// The vertices' colour there.
  Float4 color;
};

struct CutMesh {
  Mesh mesh;
  /// By rising triangle.
  std::vector<Rim> rims;
};

/// What lies outside `removed`, lines and points included. Linear in the mesh's size.
CutMesh cut_mesh(const Mesh& whole, const HalfSpace& removed);

}  // namespace tessera
