#pragma once

#include <cstdint>
#include <string_view>

#include "core/model/gltf/file.hpp"

// The JSON library allocates while it frees a tree, so running out of memory inside it would abort the
// process. Each step therefore first makes sure of the memory that it can need, or throws `std::bad_alloc`.
namespace tessera::gltf {

struct JsonSize {
  std::uint64_t values = 0;
  std::uint64_t objects = 0;
};

/// Measures the text, which need not be valid, and holds it to the limits.
JsonSize check_before_parsing(std::string_view text, const File& file);

/// The same for tinygltf, which makes a tree of its own and then a large structure of each object.
void check_before_loading(JsonSize size, std::uint64_t materials, const File& file);

}  // namespace tessera::gltf
