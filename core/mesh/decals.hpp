#pragma once

#include <span>
#include <variant>

#include "core/mesh/mesh_builder.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

/// A texture that is wrapped round an axis, with its middle at `yaw`.
struct Cylinder {
  /// Of length 1.
  Vec3 axis{0, 1, 0};
  /// A point on it.
  Vec3 centre{0};
  /// Degrees.
  double yaw = 0;
  double angle = 120;
  /// Of the texture's edges, along the axis.
  double top = 1;
  double bottom = 0;
};
using DecalPlace = std::variant<TextureFrame, Cylinder>;

/// A mesh in the space that a decal is placed in.
struct PlacedMesh {
  const Mesh* mesh;
  Mat4 to_object;
};

/// The point round which the faces between the cylinder's top and bottom run, whatever handle or spout they
/// have. Linear in the triangles.
Vec3 centre_of_walls(std::span<const PlacedMesh> meshes, const Cylinder& cylinder);

/// The pieces of the faces that are turned to the decal and lie within it, with its uvs, and `lift` above
/// them in the object's lengths. They are found on `rest` and taken from `posed`, which has the same
/// triangles. Linear in those.
Mesh decal_on(const PlacedMesh& rest, const Mesh& posed, const DecalPlace& place, double lift);

}  // namespace tessera
