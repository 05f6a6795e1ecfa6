#pragma once

#include <optional>

#include "core/world/snapshot.hpp"

namespace tessera {

/// Takes points of the world to pixels.
struct Projector {
  Camera camera;
  Vec2 size{1};
  double pixel_aspect = 1;

  static Projector of(const Snapshot& snapshot) {
    return {snapshot.camera, {snapshot.image.width, snapshot.image.height}, snapshot.image.pixel_aspect};
  }

  /// Nothing for a point behind a perspective camera.
  std::optional<Vec2> pixel_of(Vec3 point) const;
};

}  // namespace tessera
