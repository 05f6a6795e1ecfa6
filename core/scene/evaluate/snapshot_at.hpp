#pragma once

#include "core/scene/scene_data.hpp"

namespace tessera {

/// The lights of a scene that has no `lights` key. They turn with the camera.
std::vector<Light> studio_lights(const Camera& camera);

/// Throws an `Error` if it is too large.
glm::ivec2 picture_size(const SceneData& scene, const CameraTracks& camera, double frame);

/// Without `nearby`.
Snapshot snapshot_at(const SceneData& scene, const CameraTracks& camera, double frame, Warnings& warnings);

Snapshot snapshot_without_figures(const SceneData& scene, const CameraTracks& camera, double frame,
                                  Warnings& warnings);

}  // namespace tessera
