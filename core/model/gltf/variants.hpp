#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/model/gltf/file.hpp"

namespace tessera::gltf {

/// Those of KHR_materials_variants, in the file's order.
std::vector<std::string> variant_names(const File& file);

/// Gives each primitive its material in that variant, if it has one. This comes before the rest is read, so
/// that the textures of other variants cost nothing.
void choose_variant(File& file, std::size_t variant);

}  // namespace tessera::gltf
