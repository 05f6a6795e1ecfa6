#pragma once

#include <cstdint>

#include "core/raster/clusters.hpp"
#include "core/raster/lens.hpp"

namespace tessera {

/// What is drawn for each triangle of a list. A line runs between its first two corners, and the third tells
/// which way its face is turned. A point or a ball is at the first corner.
enum class Primitive { kTriangle, kLine, kPoint, kBall };

/// Lines and points are sized in pixels.
inline bool is_stroke(Primitive primitive) {
  return primitive == Primitive::kLine || primitive == Primitive::kPoint;
}

/// One list of primitives in its place before the lens.
struct Draw {
  Primitive primitive = Primitive::kTriangle;
  const Clusters* clusters = nullptr;
  const Lens* lens = nullptr;
  /// From the mesh's positions. Depth planes of large faces come from the first; all else from the second.
  Mat4 exact_to_clip{1};
  FloatMat4 to_clip{1};
  /// The nearness of the near and far planes.
  float nearest = 0;
  float farthest = 0;
  /// Faces whose area in the picture has this sign are culled. With y down, clockwise is positive.
  int culled_sign = 0;
  /// A stroke's width in pixels, or a ball's radius in view space.
  float size = 0;
  /// A primitive's id is this plus its index. On equal depth the lower id wins.
  std::int32_t first_id = 0;
  /// For the painter's order: the centre of each primitive's face, whose depth stands for the whole face.
  const Float3* painter_centres = nullptr;
  /// If set, each line is drawn only from one share of its length to another.
  const Float2* line_spans = nullptr;
  /// Whether a line under a pixel wide covers only its own width, even at one sample for each pixel.
  bool has_true_width = false;
  /// Whether what lies behind may show through.
  bool translucent = false;
  /// Only rays meet it.
  bool is_hidden = false;
  /// For strokes: how many pixels, rounded up, they reach from the edge that they follow. 0 if that cannot
  /// bury them.
  float reach = 0;
};

}  // namespace tessera
