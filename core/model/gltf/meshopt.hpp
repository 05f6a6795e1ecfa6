#pragma once

#include "core/model/gltf/file.hpp"

namespace tessera::gltf {

/// The content of a buffer view, from its EXT_meshopt_compression object and the bytes that this names.
std::string unpack_meshopt(const File& file, int view, const tinygltf::Value& extension,
                           std::string_view packed);

}  // namespace tessera::gltf
