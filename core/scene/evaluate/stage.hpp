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
  /// Those that models bring, moved into the world.
  std::vector<Light> lights;
};

/// Throws an `Error` if an object comes to lie absurdly far away.
Stage set_stage(const SceneData& scene, double frame, Warnings& warnings);

/// 0 unless the material draws balls.
double ball_radius_in_world(const Instance& instance, const MaterialTracks& tracks, double frame);

/// `content` at `frame`. Its parts keep their materials.
Content content_at(const Content& content, double frame, double fps);

}  // namespace tessera
