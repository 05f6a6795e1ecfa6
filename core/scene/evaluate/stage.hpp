#pragma once

#include <map>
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

  struct PlacedFigure {
    const Figure* figure;
    Mat4 to_world;
    float opacity;
  };
  /// Those that are visible.
  std::vector<PlacedFigure> figures;
  /// In the world, by object. The instances of these texts are placed as if that were the picture's corner.
  std::map<std::uint32_t, Vec3> anchors;
};

/// Which sections cut the objects.
enum class Cuts {
  kAll,
  /// With caps that may overlap, so that each part stays closed.
  kAllClosed,
  /// Those that stand still. What is measured over an animation must not follow a sweep.
  kStill,
  kNone,
};

/// Throws an `Error` if an object comes to lie absurdly far away.
Stage set_stage(const SceneData& scene, double frame, Warnings& warnings, Cuts cuts = Cuts::kAll);

/// One object and its descendants in its own space: visible, and without its own `Shaping`.
Stage set_stage_within(const SceneData& scene, std::uint32_t object, double frame);

/// 0 unless the material draws balls.
double ball_radius_in_world(const Instance& instance, const MaterialTracks& tracks, double frame);

/// `content` at `frame`. Its parts keep their materials.
Content content_at(const Content& content, double frame, double fps);

}  // namespace tessera
