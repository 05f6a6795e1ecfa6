#pragma once

#include "core/mapping/screen_to_plane.hpp"

namespace tessera {

/// Affine: linear across the triangle's picture. That is screen-to-plane with the depths forgotten, as if the
/// triangle lay in the screen. The corners must be in front of the eye.
inline PlaneRatio affine(std::array<Projected, 3> corners, const std::array<Vec2, 3>& uvs, Vec2 origin) {
  for (Projected& corner : corners) corner /= corner.z;
  return screen_to_plane(corners, uvs, origin);
}

}  // namespace tessera
