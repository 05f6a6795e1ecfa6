#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/gltf/file.hpp"

namespace tessera::gltf {

struct BufferSource {
  /// Empty for a GLB's own binary chunk.
  std::string uri;
  std::uint64_t length = 0;
};

/// Fills the file's `document` and `images` from its JSON, and returns where its buffers are.
std::vector<BufferSource> read_document(std::string_view text, File& file);

}  // namespace tessera::gltf
