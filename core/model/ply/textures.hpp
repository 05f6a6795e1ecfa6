#pragma once

#include <span>
#include <string>

#include "core/model/model.hpp"

namespace tessera::ply {

/// A model with one part for each texture in use. `face_textures` indexes `files`; a negative number stands
/// for no texture, and faces past its end take the first.
Model textured_model(const std::filesystem::path& path, Assets& assets, Mesh mesh,
                     std::span<const std::string> files, std::span<const int> face_textures);

}  // namespace tessera::ply
