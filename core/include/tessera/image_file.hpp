#pragma once

#include <filesystem>

#include "tessera/image.hpp"

namespace tessera {

/// Reads a PNG, JPEG, WebP, TIFF, BMP or TGA, whatever its name, and turns it upright. A file that holds more
/// than an `Image` can, such as an animation or CMYK inks, is an `Error`, since `compare` would miss that.
Image read_image(const std::filesystem::path& path);

/// The extension picks the format. The file appears whole or not at all.
void write_image(const std::filesystem::path& path, const Image& image);

}  // namespace tessera
