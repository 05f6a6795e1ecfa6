#pragma once

#include <cstddef>
#include <vector>

namespace tessera {

/// Some of a scene's parts and materials.
struct Selection {
  /// By the value of the `part` pass, and by the index in a snapshot's `materials`.
  std::vector<bool> parts, materials;

  bool holds(std::size_t part, std::size_t material) const {
    return (part < parts.size() && parts[part]) || (material < materials.size() && materials[material]);
  }
};

}  // namespace tessera
