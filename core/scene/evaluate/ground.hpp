#pragma once

#include <optional>

#include "core/scene/scene_data.hpp"

namespace tessera {

/// Gives a ground without a height the lowest that any object comes in the whole animation, so that it stands
/// still and nothing sinks through it.
void settle_ground(SceneData& scene);

/// None if the scene has none, or if it is hidden.
std::optional<Ground> ground_at(const SceneData& scene, double frame);

/// Under automatic framing, all that the ground shows ends inside the picture.
void keep_in_view(Ground& ground, const SceneData& scene, const CameraTracks& camera);

}  // namespace tessera
