#pragma once

#include <cstddef>
#include <vector>

#include "core/model/gltf/file.hpp"
#include "core/model/gltf/rig.hpp"

namespace tessera::gltf {

/// Fills in all of the rig but its parts. Returns the nodes of the scene to show, parents first.
std::vector<std::size_t> read_nodes(const File& file, Rig& rig);

/// Where EXT_mesh_gpu_instancing puts copies of the node's mesh, within the node. Empty if it puts none.
std::vector<Mat4> instances_of(const File& file, const tinygltf::Node& node);

}  // namespace tessera::gltf
