#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "core/base/buffer.hpp"
#include "core/environment/panorama_maps.hpp"
#include "core/math/vec.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// Under direct light, the share of a lamp that passes a face of clear glass.
inline constexpr float kPassingGlass = 0.8F;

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

/// A directional, point, spot or area light in view space.
struct Lamp {
  /// For its numbers that do not depend on the view.
  const Light* source = nullptr;
  Float3 power{0};
  bool is_point = false;
  bool inverse_square = false;
  /// 1 over the square of its range, or 0.
  float fading = 0;
  /// Its position, or else the direction towards it.
  Float3 place{0};
  std::vector<ShadowView> shadow;
  /// A spot's cone lets through (cone.w + cone.xyz · the way to the lamp)², held from 0 to 1.
  std::optional<Float4> cone;
  /// A smoother surface would shrink the highlight to a flickering speck.
  float least_roughness = 0.08F;
  /// Its size, for rays: a point's radius, or for a direction 1 - cos of half its angle.
  float size = 0;
  /// Of an area light: from its centre to the middles of its right and top edges. It shines along their cross
  /// product.
  std::optional<std::array<Float3, 2>> half_sides;

  /// If so, it is blocked and reflected like the rest of its panorama.
  bool is_from_panorama() const { return source->type == LightType::kEnvironment; }
};

/// Light from all around that is turned, seen or taken from a panorama.
struct Environment {
  Float3 power{1};
  /// Turns directions from view space to its own.
  FloatMat4 from_view{1};
  /// Both are null for the built-in studio.
  const FloatImage* panorama = nullptr;
  const PanoramaMaps* maps = nullptr;
  /// Null too if traced light has no use for it.
  const Prefiltered* prefiltered = nullptr;
  /// If it shows as the background: how blurred, as a roughness.
  std::optional<float> blur;
};

struct Lighting {
  Float3 ambient{0};
  /// The mean radiance of the built-in studio, where that stands unturned around the camera.
  Float3 studio{0};
  std::vector<Environment> environments;
  /// The part of the panoramas' light that is the same from every side. They still hold it.
  Float3 even_in_panoramas{0};
  std::vector<Lamp> lamps;
  /// Under traced light the area lights are here instead, for the ground. Paths meet them as glowing faces.
  std::vector<Lamp> softboxes;
  bool has_shadows = false;
  /// As in `Light`.
  bool has_paper = false;
  /// A factor.
  float exposure = 1;
  ToneMap tone_map = ToneMap::kNone;

  bool has_panorama() const {
    return std::ranges::any_of(environments, [](const Environment& one) { return one.panorama != nullptr; });
  }
};

}  // namespace tessera
