#pragma once

#include "core/scene/read/node.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Reads the keys of `override` into a material that has all of its own.
void apply_override(const Fields& keys, bool on_screen, MaterialTracks& material);

/// Stops the culling of backs if the keys give those a colour, unless they also say what to cull.
void show_colored_backs(const Fields& keys, Material& material);

}  // namespace tessera
