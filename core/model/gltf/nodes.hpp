#pragma once

#include <cstddef>
#include <vector>

#include "core/model/gltf/file.hpp"
#include "core/model/gltf/rig.hpp"

namespace tessera::gltf {

/// Fills in all of the rig but its parts. Returns the nodes of the scene to show, parents first.
std::vector<std::size_t> read_nodes(const File& file, Rig& rig);

}  // namespace tessera::gltf
