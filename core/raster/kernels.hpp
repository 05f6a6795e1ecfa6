#pragma once

#include <cstdint>
#include <vector>

#include "core/raster/depth_tile.hpp"
#include "core/raster/draw.hpp"
#include "core/raster/fragments.hpp"

namespace tessera {

/// A cluster that may be in the picture.
struct VisibleCluster {
  /// Holds every pixel that it can touch.
  Rect area;
  /// None of it is nearer than this.
  float nearest;
  std::uint32_t draw;
  std::int32_t cluster;
};

/// Where and how clusters are drawn.
struct RasterTarget {
  DepthTile* tile = nullptr;
  /// To peel translucent faces: only what is behind `peeled` and before `solid` counts. The nearest of that
  /// fills `nearer_layers` in turn, and then `tile`.
  const DepthTile* peeled = nullptr;
  const DepthTile* solid = nullptr;
  /// A polygon offset: each face moves back by its change in depth over this many pixels. That keeps it from
  /// hiding the lines that lie on it.
  float push_back = 0;
  std::span<DepthTile> nearer_layers;
};

/// The rasterizer's vector code, at one level.
struct RasterKernels {
  SimdLevel level;
  /// Moves the tile to `area`, with no primitive and this nearness at every sample.
  void (*clear)(DepthTile& tile, const Rect& area, int samples, float nearness);
  /// Empties the samples where `open`, which is laid out like the tile, is 0. Returns whether any primitive
  /// is left.
  bool (*keep_open)(DepthTile& tile, const float* open);
  /// Appends the draw's clusters that are in view and not turned away.
  void (*cull)(const Draw& draw, std::uint32_t draw_index, const Rect& picture,
               std::vector<VisibleCluster>& visible);
  /// When peeling, returns false if the cluster has nothing left for this layer or a later one.
  bool (*rasterize)(const Draw& draw, const VisibleCluster& cluster, const RasterTarget& target);
  /// Sets the tile's `sole_face`, and returns true, if the clusters have one.
  bool (*find_sole_face)(std::span<const Draw> draws, std::span<const VisibleCluster* const> clusters,
                         DepthTile& tile);
};

RasterKernels raster_kernels(SimdLevel level);

}  // namespace tessera
