#pragma once

#include <vector>

#include "core/scene/read/library.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

std::vector<LightTracks> read_lights(const Node& list, Library& library);

/// Holds all the lights against the limit, with those of studios and models. `where` gets the fault.
void check_light_count(const SceneData& scene, const Node& where);

}  // namespace tessera
