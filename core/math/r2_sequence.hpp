#pragma once

#include "core/math/vec.hpp"

namespace tessera {

/// Point `index` of Roberts' R2 sequence, which covers the unit square evenly wherever it is cut off.
inline Vec2 r2_point(int index) {
  return glm::fract(0.5 + Vec2(0.7548776662466927, 0.5698402909980532) * static_cast<double>(index));
}

}  // namespace tessera
