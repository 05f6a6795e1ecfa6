#pragma once

#include <span>
#include <vector>

#include "core/mesh/cut.hpp"

namespace tessera {

/// One solid's cut face, before it is filled.
struct CapOutline {
  /// Counter-clockwise round the solid as seen from the removed side, in any order, and in the cap's own
  /// space.
  std::vector<std::array<Vec3, 2>> sides;
  /// The cap's mesh gets both, so that its corners are the very ones of the mesh that was cut.
  Mat4 to_world{1};
  Vec3 origin{0};
};

/// One mesh for each outline, which may be empty. Sides that close no loop are passed over. Where solids
/// overlap, the smaller one's cap is cut out of the larger one's, unless it `keeps_overlaps`.
std::vector<Mesh> fill_caps(std::span<const CapOutline> outlines, const HalfSpace& removed,
                            bool keeps_overlaps);

}  // namespace tessera
