#pragma once

#include <span>
#include <vector>

#include "core/render/context.hpp"
#include "core/render/shadow/fit.hpp"

// Finer shadow maps for where the camera comes so close that the fitted ones would blur. Their texels
// subdivide those of a fitted map, so they stay fixed in the world as the camera moves.
namespace tessera {

/// A point that the camera sees, in world space, and the largest texel that would look sharp there.
struct Receiver {
  Vec3 point;
  double coarsest_texel;
};

/// A sparse sample of what the camera sees. `side` is as for `plan_shadow`.
std::vector<Receiver> sample_receivers(const Snapshot& snapshot, int side, RenderContext& context);

/// A part of a fitted window, with texels `zoom` times as fine.
struct DetailShadowMap {
  std::size_t window;
  int zoom;
  /// In its own texels, from the window's top left.
  glm::ivec2 low;
  glm::ivec2 high;

  bool operator==(const DetailShadowMap&) const = default;
};

/// None, unless a receiver lies where the texels are too large for it.
std::vector<DetailShadowMap> plan_detail_maps(std::span<const ShadowWindow> windows,
                                              std::span<const Receiver> receivers, int side);

ShadowWindow window_of(const DetailShadowMap& detail_map, std::span<const ShadowWindow> windows);

}  // namespace tessera
