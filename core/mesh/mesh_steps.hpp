#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/math/transform.hpp"
#include "core/mesh/mesh_builder.hpp"

// The steps of `build_mesh`, for readers that fill a `Mesh` themselves to save a copy.
namespace tessera {

/// The largest coordinate that a mesh holds. Sums of a few still fit a float.
inline constexpr double kLargestCoordinate = 1e37;

inline Float3 to_floats(Vec3 value) { return glm::clamp(value, -kLargestCoordinate, kLargestCoordinate); }
inline Float2 to_floats(Vec2 value) { return glm::clamp(value, -kLargestCoordinate, kLargestCoordinate); }

/// A round point near the box if it lies more than `sizes_away` times its size from zero, or else zero.
Vec3 origin_for(const Box& box, double sizes_away = 4);

/// Faces with the same positive group are smoothed together at any angle.
using SmoothingGroup = std::int32_t;
inline constexpr SmoothingGroup kSmoothByCrease = -1;
inline constexpr SmoothingGroup kNeverSmooth = 0;

/// Completes a mesh that has its vertices and either `triangles`, or the corners and starts of `polygons`.
/// `groups` is empty or has one entry per face.
void finish_mesh(Mesh& mesh, Crease crease, std::span<const SmoothingGroup> groups = {});

/// Gives a normal to each corner that lacks one. A vertex that needs several is copied.
void add_missing_normals(Mesh& mesh, Crease crease, std::span<const SmoothingGroup> groups);

/// Sets the bounds and the flags that describe the uvs and colours.
void measure_mesh(Mesh& mesh);

/// Turns colours as a file states them into linear light. They are sRGB from 0 to 1, or to 255 if any is well
/// above 1. A negative channel is one that the file left out, and becomes 1.
void decode_vertex_colors(std::vector<Float4>& colors);

/// Appends vertex `index` of `from` with all its attributes to `to`, which may be the same mesh.
std::uint32_t copy_vertex(const Mesh& from, std::uint32_t index, Mesh& to);

inline std::uint32_t face_of(const Mesh& mesh, std::uint32_t triangle) {
  return mesh.polygons.starts.empty() ? triangle : mesh.polygons.face_of_triangle[triangle];
}

/// Some triangles of a finished mesh, in rising order. Cutting only now keeps normals smooth across the cuts.
Mesh piece_of(const Mesh& whole, std::span<const std::uint32_t> triangles,
              std::span<const Segment> lines = {});

}  // namespace tessera
