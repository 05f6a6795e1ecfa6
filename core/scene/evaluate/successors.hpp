#pragma once

#include "core/scene/scene_data.hpp"
#include "core/world/successors.hpp"

namespace tessera {

/// Pairs the instances of two frames that follow each other.
Successors successors_of(const SceneData& scene, const Snapshot& now, const Snapshot& next);

}  // namespace tessera
