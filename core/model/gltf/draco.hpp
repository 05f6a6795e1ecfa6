#pragma once

#include <map>

#include "core/model/gltf/file.hpp"

namespace tessera::gltf {

/// What a Draco-compressed primitive holds. Empty for any other.
struct Unpacked {
  /// By accessor, the elements in that accessor's own type.
  std::map<int, Bytes> attributes;
  std::vector<std::uint32_t> indices;
};

Unpacked unpack_draco(const File& file, const tinygltf::Primitive& primitive);

}  // namespace tessera::gltf
