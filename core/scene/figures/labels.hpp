#pragma once

#include <map>

#include "core/scene/scene_data.hpp"

namespace tessera {

/// Moves each anchored text to its anchor, keeps it inside the picture, and draws its leader. One whose
/// anchor is out of sight is left out.
void place_labels(const SceneData& scene, const std::map<std::uint32_t, Vec3>& anchors, Snapshot& snapshot);

/// Gives lines their heads, which are cones of a size in pixels.
void add_arrowheads(const SceneData& scene, Snapshot& snapshot);

}  // namespace tessera
