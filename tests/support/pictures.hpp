#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <random>

#include "tessera/image.hpp"

namespace tessera {

using Rgba = std::array<int, 4>;

inline Rgba pixel_of(const Image& image, int x, int y) {
  const std::uint8_t* bytes = &image.rgba.at(4 * (static_cast<std::size_t>(y) * image.width + x));
  return {bytes[0], bytes[1], bytes[2], bytes[3]};
}

inline void set_pixel(Image& image, int x, int y, const Rgba& color) {
  std::ranges::copy(color, &image.rgba.at(4 * (static_cast<std::size_t>(y) * image.width + x)));
  image.opaque = image.opaque && color[3] == 255;
}

/// `color_at(x, y)` is called row by row.
template <class ColorAt>
Image painted_image(int width, int height, ColorAt color_at) {
  Image image{.width = width, .height = height, .opaque = true};
  image.rgba.resize(std::size_t{4} * width * height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) set_pixel(image, x, y, color_at(x, y));
  }
  return image;
}

inline Image plain_image(int width, int height, const Rgba& color) {
  return painted_image(width, height, [&](int, int) { return color; });
}

inline Image noise_image(int width, int height, unsigned seed, bool with_alpha = false) {
  std::mt19937 random(seed);
  const auto level = [&] { return static_cast<int>(random() % 256); };
  return painted_image(width, height, [&](int, int) {
    return Rgba{level(), level(), level(), with_alpha ? level() : 255};
  });
}

}  // namespace tessera
