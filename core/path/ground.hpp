#pragma once

#include <vector>

#include "core/image/pixels.hpp"
#include "core/math/vec.hpp"
#include "core/raster/lens.hpp"

namespace tessera {

/// Light from all around, as level ground gets it.
struct GroundSky {
  static constexpr int kDirections = 8192;

  /// A white floor's brightness under it.
  float power = 0;
  /// Each brings an equal share. Neighbours in the list are near each other in the sky.
  std::vector<Float4> directions;
};

/// The ground as paths meet it, in view space: a shadow catcher. It dims what lies beyond it by the share of
/// the light that the objects keep from it.
struct GroundPlane {
  /// It holds the points with dot(up, point) = level.
  Float3 up{0, 1, 0};
  float level = 0;
  /// As in `Ground`.
  float shadow = 1;
  float roughness = 0;
  float reach = 0;
  float sky_reach = 0;
  const GroundSky* sky = nullptr;
  /// If it is known already: for each pixel, the red, green and blue that the ground lets through.
  const FloatImage* seen = nullptr;
  FloatMat4 to_clip{1};
  /// Whether that is all of its shadow.
  bool is_all_seen = false;
};

/// One of the rays that each pixel of a tile sends to the ground.
struct GroundRay {
  /// The rays of a pixel are spread over the light, and those of 16 × 16 pixels fill each other's gaps.
  static constexpr int kMost = GroundSky::kDirections / 256;
  /// The side of the blocks of pixels that all send it, or not.
  static constexpr int kBlock = 16;

  Lens lens;
  int number = 0;
  /// Bit i is for the i-th block from the left. A tile is one block high.
  unsigned blocks = 0;
  /// Whether it is mirrored, or else goes on to a light.
  bool is_mirrored = false;
};

}  // namespace tessera
