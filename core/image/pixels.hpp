#pragma once

#include <cstddef>
#include <vector>

#include "core/base/buffer.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// Numbers for each pixel, such as depths.
struct FloatImage {
  int width = 0;
  int height = 0;
  /// 1, 3 or 4.
  int channels = 1;
  /// The channels of each pixel in turn, top row first.
  std::vector<float> values;
};

inline std::size_t pixel_count(const Image& image) {
  return static_cast<std::size_t>(image.width) * static_cast<std::size_t>(image.height);
}

inline void reserve_pixels(Image& image) { reserve_large(image.rgba, 4 * pixel_count(image)); }

/// Transparent black all over.
inline Image blank_image(int width, int height) {
  Image image{.width = width, .height = height};
  reserve_pixels(image);
  image.rgba.resize(4 * pixel_count(image));
  return image;
}

}  // namespace tessera
