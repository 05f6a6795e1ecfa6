#pragma once

#include <array>
#include <vector>

#include "core/base/buffer.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// A translucent surface in a shadow map, and the share of light that passes it and all before it.
struct TransmittanceLayer {
  Buffer<float> nearness;
  Buffer<float> transmittance;
};

/// What a light sees in one direction, texel by texel. Each buffer has one float to spare.
struct ShadowMap {
  static constexpr std::size_t kLayers = 4;

  int width = 0;
  int height = 0;
  /// The nearness of the first opaque surface.
  Buffer<float> solid;
  /// From the light on; empty if no texel needs it. Where there are more surfaces, the last is the farthest.
  std::array<TransmittanceLayer, kLayers> layers;
};

/// A shadow map as the camera's view space reaches it.
struct ShadowView {
  const ShadowMap* map = nullptr;
  FloatMat4 to_clip{1};
  /// A texel's width in view space, where the map's w is 1.
  float texel_size = 0;
  /// The part of the map that answers for points. The first view that holds a point answers, and else it is
  /// lit.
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
