#pragma once

#include "core/model/gltf/file.hpp"

namespace tessera::gltf {

/// The content of a buffer view, from its EXT_meshopt_compression object and the bytes that this names.
std::string unpack_meshopt(const File& file, int view, const tinygltf::Value& extension,
                           std::string_view packed);

/// Fills `bytes`, which have their size already. False if the stream is damaged.
bool decode_attributes_of_version_1(std::string_view packed, std::size_t stride, std::string& bytes);

}  // namespace tessera::gltf
