#pragma once

#include "core/path/paths.hpp"

namespace tessera {

/// The path tracer's vector code, at one level.
struct PathKernels {
  /// Starts paths at the fragments of a lit draw, whose points and base colour are found. Under traced light
  /// it leaves their glow in `color`.
  void (*start_paths)(const TracedScene& scene, std::int32_t draw, FragmentBatch& batch, const Row& coverage,
                      PathTile& tile);
  /// Starts one ray from the ground for each pixel of the tile's area.
  void (*send_ground_rays)(const TracedScene& scene, const GroundPlane& ground, const GroundRay& ray,
                           PathTile& tile);
  void (*start_probes)(const TracedScene& scene, std::span<const Probe> probes, int pixel, PathTile& tile);
  void (*dim_from_eye)(const TracedScene& scene, FragmentBatch& batch);
  /// Follows all the tile's rays to their ends.
  void (*follow_paths)(const TracedScene& scene, PathTile& tile);
  /// The built-in studio as a panorama, for rays to sample.
  FloatImage (*draw_studio)();
};

PathKernels path_kernels(SimdLevel level);

}  // namespace tessera
