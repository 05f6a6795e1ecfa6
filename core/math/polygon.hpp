#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/math/vec.hpp"

namespace tessera {

/// Three places in a list of corners, in the list's own winding.
using CornerTriple = std::array<std::uint32_t, 3>;

/// Points out of the side from which the corners run counter-clockwise, and is as long as twice the area.
Vec3 area_normal(std::span<const Vec3> corners);

/// The outline of four corners, seen along their own normal.
struct QuadOutline {
  enum class Kind { kConvex, kConcave, kCrossed };
  Kind kind = Kind::kConvex;
  /// If concave, the corner that points inwards. If crossed, the corner (0 or 1) at which the first of the
  /// two crossing edges starts.
  std::uint32_t corner = 0;
};

/// A straight or repeated corner counts as convex.
QuadOutline quad_outline(std::span<const Vec3, 4> corners);

/// Along 0-2, unless that diagonal lies outside.
std::array<CornerTriple, 2> split_quad(QuadOutline outline);

/// Fills `triangles`, of which there are two fewer than corners. They keep to the outline unless it crosses
/// itself. It may be concave, and may touch itself as it does on the way to a hole.
void triangulate(std::span<const Vec3> corners, std::span<CornerTriple> triangles);

}  // namespace tessera
