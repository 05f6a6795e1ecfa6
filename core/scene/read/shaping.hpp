#pragma once

#include <memory>
#include <optional>

#include "core/scene/read/node.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

std::optional<SectionTracks> read_section(const Node& node);

/// An object's `section`, `unit` and `fit`. Null if it has none.
std::unique_ptr<Shaping> read_shaping(const Fields& object);

/// Once the scene has its materials: adds one for the caps of each that a section may cut.
void add_cap_materials(SceneData& scene);

}  // namespace tessera
