#pragma once

#include "core/shade/draw_shading.hpp"
#include "core/shade/fragment_batch.hpp"

namespace tessera {

/// A point is found in floats from a corner of its triangle. Where the corner is this many times as far away
/// as the point, as on a floor that runs to the horizon, rounding would begin to show.
inline constexpr float kVastRatio = 256;

/// Finds `barycentric`, `position` and `uvs.at` again in double precision, for fragment `first + n` of each
/// bit n of `lanes`.
void intersect_vast_faces(const DrawShading& surface, int first, unsigned lanes, FragmentBatch& batch);

}  // namespace tessera
