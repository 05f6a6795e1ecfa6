#pragma once

#include <vector>

#include "core/scene/scene_data.hpp"

// Which frames to look at, for what must hold through a whole animation.
namespace tessera {

/// For each object, whether it or a group around it changes with the frame.
std::vector<bool> moving_objects(const SceneData& scene);

/// How many frames can be evaluated in a moment. It falls as the scene grows.
int affordable_frames(const SceneData& scene);

/// The frames that between them show all that the scene does: every frame in which anything changes or, if
/// there are more than `most`, an even sample and frames with keys. Rising, and from 0.
std::vector<int> telling_frames(const SceneData& scene, int most);

}  // namespace tessera
