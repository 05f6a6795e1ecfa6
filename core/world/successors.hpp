#pragma once

#include <memory>
#include <vector>

#include "core/world/projector.hpp"

namespace tessera {

/// Where the points of a snapshot are one frame later.
struct Successors {
  struct Of {
    /// Of the instance now, and then. The second is null if its points have no successors.
    std::shared_ptr<const Mesh> mesh, next_mesh;
    Mat4 to_world{1}, next_to_world{1};
    bool is_on_screen = false;
  };

  Projector now, next;
  /// For each of the snapshot's instances. The two meshes have their triangles in the same order.
  std::vector<Of> instances;
};

}  // namespace tessera
