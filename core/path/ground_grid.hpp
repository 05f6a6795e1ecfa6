#pragma once

#include <vector>

#include "core/math/vec.hpp"

namespace tessera {

/// Light from all around, as level ground gets it.
struct GroundSky {
  /// A white floor's brightness under it.
  float power = 0;
  /// Each brings an equal share. Neighbours in the list are near each other in the sky.
  std::vector<Float4> directions;
};

/// The texels of the ground's shadow, in view space.
struct GroundGrid {
  /// Each texel's rays are spread over the light, and those of 16 × 16 texels fill each other's gaps.
  static constexpr int kRays = 16;
  static constexpr int kDirections = kRays * 256;

  Float3 corner;
  Float3 across;
  Float3 down;
  Float3 up;
  const GroundSky* sky;
};

}  // namespace tessera
