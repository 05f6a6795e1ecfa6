#pragma once

#include <array>
#include <vector>

#include "core/environment/radiance_map.hpp"

namespace tessera {

/// A small, bright part of a panorama, such as the sun. No blurred map of a few texels could hold it.
struct BrightSpot {
  Vec3 direction;
  /// As a directional light's.
  Vec3 power;
  /// The roughness whose highlight is as wide as the spot.
  double roughness;
};

/// A panorama as surfaces of each roughness reflect it: one half of Karis' split sum ("Real Shading in Unreal
/// Engine 4").
struct Prefiltered {
  static constexpr int kLevels = 8;

  explicit Prefiltered(const FloatImage& panorama);

  /// Level k is for a roughness of (k + 1) / 8. A mirror takes the panorama itself. The last level is also
  /// the cosine-weighted mean that a matt surface gathers. The first and last row of each lie on the poles.
  std::array<RadianceMap, kLevels> levels;
  /// What the levels lack.
  std::vector<BrightSpot> spots;
  /// The radiance that it has in every direction.
  Float3 least{0};
};

}  // namespace tessera
