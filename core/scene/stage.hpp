#pragma once

#include <optional>
#include <vector>

#include "core/scene/scene_data.hpp"

namespace tessera {

/// A scene's objects in their places at one frame.
struct Stage {
  std::vector<Instance> instances;
  /// Of the instances in the world, which leaves out screen quads.
  Box bounds;
  /// The model's camera that the scene looks through, if any, moved into the world.
  std::optional<ModelCamera> camera;
};

/// Throws an `Error` if an object comes to lie absurdly far away.
Stage set_stage(const SceneData& scene, int frame, Warnings& warnings);

/// `content` at `frame`. Its parts keep their materials.
Content content_at(const Content& content, int frame, double fps);

/// How many frames can be evaluated in a moment. It falls as the scene grows.
int affordable_frames(const SceneData& scene);

/// The frames that between them show all that the scene does: every frame in which anything changes or, if
/// there are more than `most`, an even sample and frames with keys. Rising, and from 0.
std::vector<int> telling_frames(const SceneData& scene, int most);

}  // namespace tessera
