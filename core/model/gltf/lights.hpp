#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/model/gltf/file.hpp"
#include "core/model/gltf/rig.hpp"

namespace tessera::gltf {

/// The lights of KHR_lights_punctual that these nodes carry.
std::vector<Rig::Lamp> read_lamps(const File& file, std::span<const std::size_t> nodes);

}  // namespace tessera::gltf
