#pragma once

#include "core/base/system/simd_level.hpp"
#include "core/mapping/bilinear.hpp"
#include "core/world/material.hpp"
#include "tessera/image.hpp"

/// Pictures on four corners, drawn by the renderer on the threads of the caller's arena. Corners are in
/// pixels, make a convex outline, and belong to the picture's top left, top right, bottom right and bottom
/// left.
namespace tessera {

struct WarpSettings {
  Mapping mapping = Mapping::kScreenToPlane;
  Filter filter = Filter::kAnisotropic;
  int samples = 16;
  Color background{0};
  SimdLevel simd = best_simd_level();
};

/// The picture pinned to the corners, on a canvas of `size`.
Image warp(Image picture, const Quad2& corners, glm::ivec2 size, const WarpSettings& settings);

/// The same over a photo, which keeps the very bytes of every pixel that the picture does not touch.
Image warp_onto(Image picture, const Quad2& corners, Image photo, WarpSettings settings);

/// Undoes `warp`: what lies within the photo's corners, as a rectangle of `size`. Corners outside the photo
/// need screen-to-plane, and are an `Error` under any other mapping.
Image rectify(Image photo, const Quad2& corners, glm::ivec2 size, const WarpSettings& settings);

/// The canvas that reaches from 0,0 to the farthest corner.
glm::ivec2 size_to_hold(const Quad2& corners);

/// The longer of each two opposite sides, so that rectifying loses little detail.
glm::ivec2 size_when_flat(const Quad2& corners);

}  // namespace tessera
