#pragma once

#include "core/scene/scene_data.hpp"

namespace tessera {

/// Fills in what the camera leaves open, with values that are the same at every frame and that hold every
/// object in the picture throughout: its angles, target and distance, and the height of an orthographic view.
void frame_camera(const SceneData& scene, CameraTracks& camera, Warnings& warnings);

}  // namespace tessera
