#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/math/box.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// Eight floats, so that the renderer fetches one in two vector loads.
struct Vertex {
  Float3 position;  ///< Relative to the mesh's origin.
  Float3 normal;    ///< Of length 1, out of the front. Zero on a vertex of no face that was given none.
  Float2 uv;
};

/// In degrees. Edges that bend by less are smooth.
inline constexpr double kDefaultCrease = 40;

using Triangle = std::array<std::uint32_t, 3>;
using Segment = std::array<std::uint32_t, 2>;

/// The faces as their author made them, before they were split into triangles.
struct Polygons {
  std::vector<std::uint32_t> corners;
  /// Face `f` is `corners[starts[f]]` up to `corners[starts[f + 1]]`.
  std::vector<std::uint32_t> starts;
  /// For each triangle, its face. A face's triangles are neighbours in the list.
  std::vector<std::uint32_t> face_of_triangle;
};

/// Geometry with one material. Every index is in range and every number finite.
struct Mesh {
  /// Subtracted from the positions in double precision, so that map coordinates keep their detail.
  /// Zero unless the mesh lies far from zero for its size.
  Vec3 origin{0};
  /// Of `origin + position`.
  Box bounds;
  /// Of a cloud with a few far strays: the box of all the other positions, without the origin.
  std::optional<Box> bulk;
  std::vector<Vertex> vertices;
  /// Each of these is empty, or has one entry per vertex.
  std::vector<Float4> colors;  ///< Linear light, straight alpha.
  std::vector<Float2> second_uvs;
  std::vector<Float4> tangents;  ///< As in glTF: the bitangent is cross(normal, xyz) · w.

  /// Counter-clockwise from the front, in the order of their faces.
  std::vector<Triangle> triangles;
  /// Empty if every face is a triangle.
  Polygons polygons;
  std::vector<Segment> lines;
  std::vector<std::uint32_t> points;
  /// Empty, or for each triangle what is added to the number of its part: the groups or solids of a file.
  std::vector<std::uint32_t> labels;

  /// One four-cornered face from a `quad` object. Vertices 0 to 3 are its corners as written, which run
  /// clockwise from the front; `triangles` and `polygons` run counter-clockwise as ever. A crossed quad
  /// has more vertices, and `is_quad` false, as has a concave one.
  bool is_quad = false;
  bool uvs_in_unit_square = true;
  bool has_translucent_colors = false;
};

}  // namespace tessera
