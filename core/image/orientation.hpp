#pragma once

#include <string_view>

#include "tessera/image.hpp"

namespace tessera {

/// The Orientation tag, 1 to 8, of EXIF data that starts at its TIFF header. 1, upright, if there is none.
int exif_orientation(std::string_view tiff);

void turn_upright(Image& image, int orientation);

}  // namespace tessera
