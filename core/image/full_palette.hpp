#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/image/png.hpp"

/// stb_image looks up an index past the palette in memory that it never set. These make a copy of a file
/// whose palette is filled up with opaque black, or nothing if the file has no palette.
namespace tessera {

/// For stb_image alone, which reads no checksums: the copy's are zero.
std::optional<std::string> png_with_full_palette(const PngChunks& png, const std::string& name);

/// Nothing for a file of another format.
std::optional<std::string> bmp_with_full_palette(std::string_view bytes, const std::string& name);

}  // namespace tessera
