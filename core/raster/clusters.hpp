#pragma once

#include <span>

#include "core/base/buffer.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

/// A vector's worth of triangles, each with a copy of its corners, so that transforming them needs no gather.
/// A shared corner goes through the same arithmetic in each of its triangles, so they still meet exactly.
struct TriangleBlock {
  /// By corner, then by axis.
  float corners[3][3][kMaxLanes];
  /// The place of each triangle in the mesh's own list.
  std::int32_t index[kMaxLanes];
};

/// The bounds of a vector's worth of clusters.
struct BoundsBlock {
  float centre[3][kMaxLanes];
  float half_size[3][kMaxLanes];
  /// Every normal of the cluster lies within some angle of `cone_axis`. This holds its sine, or 2 if the
  /// angle is 90 degrees or more.
  float cone_sine[kMaxLanes];
  float cone_axis[3][kMaxLanes];
};

/// A mesh's triangles in small groups of neighbours, which are culled, binned and hidden as one.
struct Clusters {
  static constexpr int kSize = 32;

  Clusters(std::span<const Vertex> vertices, std::span<const Triangle> triangles);

  int count() const { return (triangle_count + kSize - 1) / kSize; }

  int triangle_count;
  /// Whether even its small triangles get the exact depth planes of large ones. That is slower, but quads,
  /// boxes and flat sheets are what people lay in one plane, and there they have to tie.
  bool needs_exact_depth;
  Buffer<TriangleBlock> blocks;
  Buffer<BoundsBlock> bounds;
};

}  // namespace tessera
