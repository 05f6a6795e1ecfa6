#pragma once

#include <vector>

#include "core/world/snapshot.hpp"

namespace tessera {

/// Faces and balls cast shadows. Lines, points and screen quads do not.
struct Casters {
  std::vector<Instance> instances;
  /// Cut down to what changes a shadow.
  std::vector<Material> materials;
};

Casters casters_of(const Snapshot& snapshot);

/// Whether both cast the very same shadows.
bool cast_alike(const Casters& a, const Casters& b);

}  // namespace tessera
