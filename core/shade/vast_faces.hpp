#pragma once

#include "core/shade/batch.hpp"
#include "core/shade/surface.hpp"

namespace tessera {

/// A point is found in floats from a corner of its triangle. Where the corner is this many times as far away
/// as the point, as on a floor that runs to the horizon, rounding would begin to show.
inline constexpr float kVastRatio = 256;

/// Finds `weight`, `position` and `uvs.at` again in double precision, for fragment `first + n` of each bit n
/// of `lanes`.
void intersect_vast_faces(const Surface& surface, int first, unsigned lanes, Batch& batch);

}  // namespace tessera
