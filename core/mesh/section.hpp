#pragma once

#include <span>
#include <vector>

#include "core/mesh/bodies.hpp"
#include "core/mesh/cut.hpp"

namespace tessera {

struct Sectioned {
  /// In their old order. One that the plane misses keeps its mesh.
  std::vector<Instance> kept;
  /// Each is like the instance whose solid it closes, in material and part too.
  std::vector<Instance> caps;
};

/// Cuts away what lies in `removed`, whose normal has length 1, and caps the closed shells. `keeps_overlaps`
/// is as for `fill_caps`. Linear in the size of the meshes that the plane meets, once `solids` knows them.
Sectioned cut_section(std::span<const Instance> instances, HalfSpace removed, bool keeps_overlaps,
                      SolidCache& solids);

}  // namespace tessera
