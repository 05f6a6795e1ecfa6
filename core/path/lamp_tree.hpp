#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/shade/lighting.hpp"

namespace tessera {

/// A lamp, or all those below a node. Sixteen words, for four vector loads.
struct LampNode {
  Float3 centre{0};
  /// Of a ball around the lamps.
  float radius = 0;
  /// The power that falls off with distance, and the power that does not.
  float fading = 0;
  float steady = 0;
  // The rest is for single lamps.
  float least_roughness = 1;
  float casts_shadows = 0;
  /// As in `Lamp`.
  Float4 cone{0, 0, 0, 1};
  /// It sums to 1.
  Float4 color{0};
};

/// A binary tree over the point and spot lamps, down which a path vertex finds one that matters to it (Conty
/// Estevez and Kulla, "Importance Sampling of Many Lights").
struct LampTree {
  /// Nothing if there are too few to be worth it. The lamps must outlive it.
  static std::optional<LampTree> of(std::span<const Lamp> lamps);

  /// The children of node i are 2i and 2i + 1, and the second half are lamps.
  std::vector<LampNode> nodes;
  /// The directional lamps, which have no place in it.
  std::vector<const Lamp*> suns;
};

/// Up to so many lamps each get a shadow ray.
inline constexpr std::uint32_t kMostLampRays = 4;

}  // namespace tessera
