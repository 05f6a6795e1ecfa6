#pragma once

#include "core/scene/read/node.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Needs the scene's objects and their models, since it may look through a model's camera.
CameraTracks read_camera(const Node& node, const SceneData& scene);

}  // namespace tessera
