#pragma once

#include <array>
#include <optional>

#include "core/mapping/bilinear.hpp"

namespace tessera {

/// A corner as (x·w, y·w, w), for the pixel (x, y). It is the corner's place in space, seen from the eye and
/// measured so that the ray of any pixel runs along (x, y, 1).
using Projected = Vec3;

/// Where a pixel's ray meets a plane, in coordinates on that plane: (u / q, v / q). Each of the three is a
/// linear function of the pixel, held as its change with x, its change with y, and its value at `origin`.
struct PlaneRatio {
  Float2 origin{0};
  Float3 u{0}, v{0}, q{0, 0, 1};
};

/// For the plane through three corners, which have the coordinates `values`.
/// Floats are most precise near `origin`, which should be a pixel on or near the face.
PlaneRatio screen_to_plane(std::array<Projected, 3> corners, const std::array<Vec2, 3>& values, Vec2 origin);

/// The corners in coordinates of their own plane, or nothing if the quad is bent.
std::optional<Quad2> flatten(const std::array<Vec3, 4>& corners);

/// Gives the corners of a convex screen quad the depths at which they form a parallelogram in space.
/// The plane's mapping is then the homography.
std::array<Projected, 4> as_parallelogram_in_space(const Quad2& pixels);

/// Affine: linear across the triangle's picture. That is screen-to-plane with the depths forgotten, as if the
/// triangle lay in the screen. The corners must be in front of the eye.
inline PlaneRatio affine(std::array<Projected, 3> corners, const std::array<Vec2, 3>& uvs, Vec2 origin) {
  for (Projected& corner : corners) corner /= corner.z;
  return screen_to_plane(corners, uvs, origin);
}

}  // namespace tessera
