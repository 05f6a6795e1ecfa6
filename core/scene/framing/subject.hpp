#pragma once

#include <vector>

#include "core/scene/scene_data.hpp"

namespace tessera {

/// All that automatic framing must hold, over the whole animation.
struct Subject {
  /// Their convex hull holds every object at every frame.
  std::vector<Vec3> points;
  /// The radius of the largest ball that is drawn at a vertex.
  double padding = 0;
};

/// Each point is taken relative to `anchor` at its own frame. The cost is bounded however large or long the
/// scene.
Subject gather_subject(const SceneData& scene, const Track<Vec3>& anchor);

}  // namespace tessera
