#pragma once

#include "core/math/vec.hpp"

namespace tessera {

enum class LightType { kAmbient, kDirectional, kPoint, kEnvironment };

struct Light {
  LightType type = LightType::kAmbient;
  /// In linear light.
  Vec3 color{1};
  double intensity = 1;
  /// The way a directional light travels. In a snapshot it has length 1.
  Vec3 direction{0, -1, 0};
  Vec3 position{0};
  bool inverse_square = false;
  bool shadows = false;

  Vec3 power() const { return color * intensity; }
};

/// Where a light comes from, which decides how its shadows are found.
enum class LightReach { kAllAround, kFromADirection, kFromAPoint };

inline LightReach reach_of(const Light& light) {
  switch (light.type) {
    case LightType::kDirectional:
      return LightReach::kFromADirection;
    case LightType::kPoint:
      return LightReach::kFromAPoint;
    case LightType::kAmbient:
    case LightType::kEnvironment:
      break;
  }
  return LightReach::kAllAround;
}

}  // namespace tessera
