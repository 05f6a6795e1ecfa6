#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/image/color_profile.hpp"
#include "core/image/stb.hpp"

namespace tessera {

/// A picture as its file holds it.
struct StoredPicture {
  Image image;
  /// EXIF's, from 1 to 8.
  int orientation = 1;
  ColorTags tags;
  /// Whether `image` is only the first of several frames or pages.
  bool has_more = false;
  /// What else the file holds that `image` does not, such as "CMYK inks". Empty if there is nothing.
  std::string_view dropped;

  Image upright() &&;
};

/// Tells the format from the content. `name` goes into errors, as do `formats` for a file of no known kind.
/// A side over `max_side` is an `Error`. The image's `opaque` is true exactly if every alpha is full.
StoredPicture decode_stored(std::string_view bytes, const std::string& name, int max_side,
                            SimdLevel level = best_simd_level(),
                            std::string_view formats = "a PNG, JPEG, WebP, TIFF, BMP or TGA");

/// Throws an `Error` if the picture is empty or over the limits.
void check_picture_size(ClaimedSize size, int max_side, const std::string& name);

/// No colour profile is larger.
inline constexpr std::size_t kMostProfileBytes = 4 << 20;

}  // namespace tessera
