#pragma once

#include <vector>

#include "core/world/snapshot.hpp"

namespace tessera {

/// The lights of a scene that has no `lights` key. They turn with the camera.
std::vector<Light> studio_lights(const Camera& camera);

}  // namespace tessera
