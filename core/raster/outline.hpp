#pragma once

#include <array>
#include <optional>

#include "core/raster/draw.hpp"
#include "core/raster/rect.hpp"

namespace tessera {

/// Faces are clipped this many pixels from the picture's origin rather than at its edges, so that few need
/// clipping at all. Within it, products of two subpixel coordinates are exact in a double.
inline constexpr float kGuardBand = 65536;

/// The part of a triangle that lies between the near and far planes and within the guard band.
struct Outline {
  /// In whole subpixels, clockwise with y down.
  std::array<Vec2, 12> corners;
  int count = 0;
  /// The pixels that it can touch.
  Rect area;
};

/// The corners are in clip space. Returns nothing if no area is left, or if the draw culls the triangle.
std::optional<Outline> clip_triangle(const Draw& draw, const std::array<Float4, 3>& corners);

/// Moves the ends inside the same bounds. Returns false if nothing is left.
bool clip_line(const Draw& draw, Vec4& from, Vec4& to);

/// Nearness across the picture of a triangle.
struct NearnessPlane {
  /// At the pixel (0, 0), and its change per pixel.
  float at_origin;
  Float2 slope;
  /// The triangle's own range, a little widened. A snapped outline reaches outside the true one, where a
  /// steep plane would run far beyond this.
  float low;
  float high;
};

/// Works in double precision from the mesh's own positions, so that faces in one plane get the same floats
/// and tie rather than flicker.
NearnessPlane nearness_plane(const Draw& draw, const std::array<Float3, 3>& positions, float push_back);

/// The one nearness that the painter's order gives to all of a triangle.
float painter_nearness(const Draw& draw, int triangle);

}  // namespace tessera
