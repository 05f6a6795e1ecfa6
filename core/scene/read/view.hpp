#pragma once

#include "core/scene/read/node.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Needs the scene's objects and their models, since it may look through a model's camera.
CameraTracks read_camera(const Node& node, const SceneData& scene);

/// Of a 4x4 matrix. Empty if it only turns and moves, to within the digits that files keep.
std::string why_not_rigid(std::span<const double> rows);

}  // namespace tessera
