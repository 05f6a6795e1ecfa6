#pragma once

#include <cstdint>
#include <limits>

#include "core/math/vec.hpp"

namespace tessera {

inline constexpr std::int32_t kNoInstance = -1;

/// As a ray's `leaves`: an instance that it passes whatever its shape. It is its own inverse.
constexpr std::int32_t always_passed(std::int32_t instance) { return -2 - instance; }

/// The points origin + t · direction, for t above 0 and below `reach`.
struct Ray {
  Float3 origin;
  float reach = std::numeric_limits<float>::infinity();
  /// Of length about 1.
  Float3 direction;
  /// The instance that it leaves. If that is flat, the ray cannot meet it again.
  std::int32_t leaves = kNoInstance;
};

struct Hit {
  float distance = 0;
  std::int32_t instance = kNoInstance;
  std::int32_t triangle = 0;
  /// Of the triangle's second and third corners.
  Float2 barycentric{0};
};

/// What lies along a ray.
enum class Blockage : std::uint8_t { kNone, kOpaque, kOnlyTranslucent };

}  // namespace tessera
