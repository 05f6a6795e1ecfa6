#pragma once

#include <vector>

#include "core/base/buffer.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// What a light sees in one direction, texel by texel.
struct ShadowMap {
  int width = 0;
  int height = 0;
  /// The nearness of the first opaque surface. Each of the three has one float to spare.
  Buffer<float> solid;
  /// If anything translucent casts: the nearness of the first such surface, and the share of light that
  /// passes them all.
  Buffer<float> veil;
  Buffer<float> transmittance;
};

/// A shadow map as the camera's view space reaches it.
struct ShadowView {
  const ShadowMap* map = nullptr;
  FloatMat4 to_clip{1};
  /// A texel's width in view space, where the map's w is 1.
  float texel_size = 0;
  /// The part of the map that answers for points. Points that no view answers for are lit.
  Float2 low{0};
  Float2 high{0};
};

/// A directional or point light in view space.
struct Lamp {
  Float3 power{0};
  bool is_point = false;
  bool inverse_square = false;
  /// Its position, or else the direction towards it.
  Float3 place{0};
  std::vector<ShadowView> shadow;
};

struct Lighting {
  Float3 ambient{0};
  /// The mean radiance of the studio surround.
  Float3 environment{0};
  std::vector<Lamp> lamps;
  bool has_shadows = false;
  /// A factor.
  float exposure = 1;
  bool rolls_off_highlights = false;
};

}  // namespace tessera
