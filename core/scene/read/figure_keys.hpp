#pragma once

#include <memory>

#include "core/scene/read/node.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Null if the object has no `color_map`. For a file, `scalar` gets the name that its reader is to look for.
std::shared_ptr<ColorMap> read_color_map(const Fields& object, std::string& scalar);

/// Null if the object has no `anchor`.
std::unique_ptr<Anchor> read_anchor(const Fields& object, bool on_screen);

/// Once all objects are read: gives each colour bar its map.
void link_colorbars(SceneData& scene, Faults& faults);

}  // namespace tessera
