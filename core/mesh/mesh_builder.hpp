#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/world/mesh.hpp"

namespace tessera {

/// Geometry as a file or a scene states it. Indices must be in range and numbers finite.
struct RawMesh {
  std::vector<Vec3> positions;
  /// Each of these is empty, or has one entry per position. A zero normal counts as missing.
  std::vector<Float3> normals;
  std::vector<Float2> uvs;
  std::vector<Float4> colors;
  std::vector<Float2> second_uvs;
  std::vector<Float4> tangents;
  /// The faces' corners in turn, counter-clockwise from the front.
  std::vector<std::uint32_t> corners;
  /// Corners per face. Empty if every face is a triangle.
  std::vector<std::uint32_t> face_sizes;
  std::vector<Segment> lines;
  std::vector<std::uint32_t> points;
};

/// In degrees. With none, `kDefaultCrease` applies, but the flat faces of a machined part stay flat.
using Crease = std::optional<double>;

/// Splits faces into triangles, and smooths missing normals across edges flatter than `crease` degrees.
Mesh build_mesh(RawMesh raw, Crease crease = kDefaultCrease);

/// The mesh of a `quad` object. If it is concave or crossed, `is_quad` is false and its two triangles keep to
/// the outline.
Mesh build_quad(const std::array<Vec3, 4>& corners, const std::array<Vec2, 4>& uvs);

/// The point `origin + u·U + v·V` shows the texture point (u, v).
struct TextureFrame {
  Vec3 origin;
  Vec3 u;
  Vec3 v;
};

/// Replaces the uvs. U and V must not be parallel.
Mesh with_texture_frame(Mesh mesh, const TextureFrame& frame);

enum class Shape { kCube, kSphere, kCylinder, kCone, kTorus, kPlane };

/// A textured grid of quads within -1 to 1, with `segments` steps along u and v.
Mesh build_shape(Shape shape, std::array<int, 2> segments);
std::array<int, 2> default_segments(Shape shape);

}  // namespace tessera
