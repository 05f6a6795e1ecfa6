#include "core/image/orientation.hpp"

#include <cstring>
#include <utility>

#include "core/base/numbers.hpp"

namespace tessera {

int exif_orientation(std::string_view tiff) {
  constexpr std::size_t kOrientationTag = 0x0112;
  constexpr std::size_t kEntryBytes = 12;
  const std::endian order = tiff.starts_with("MM") ? std::endian::big : std::endian::little;
  const auto number = [&](std::size_t at, std::size_t size) { return unsigned_at(tiff, at, size, order); };
  const std::size_t directory = number(4, 4);
  for (std::size_t i = 0; i < number(directory, 2); ++i) {
    const std::size_t entry = directory + 2 + i * kEntryBytes;
    const std::size_t value = number(entry + 8, 2);
    if (number(entry, 2) == kOrientationTag && value >= 1 && value <= 8) return static_cast<int>(value);
  }
  return 1;
}

void turn_upright(Image& image, int orientation) {
  if (orientation == 1) return;
  // The first two are said of the stored picture, whose axes the third then swaps.
  const bool mirror_x = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool mirror_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const bool transpose = orientation >= 5;
  const auto width = static_cast<std::size_t>(image.width);
  const auto height = static_cast<std::size_t>(image.height);
  for (std::vector<std::uint8_t>* stored : {&image.rgba, &image.low_bytes}) {
    if (stored->empty()) continue;
    std::vector<std::uint8_t> upright(stored->size());
    for (std::size_t y = 0; y < height; ++y) {
      for (std::size_t x = 0; x < width; ++x) {
        const std::size_t to_x = mirror_x ? width - 1 - x : x;
        const std::size_t to_y = mirror_y ? height - 1 - y : y;
        const std::size_t to = transpose ? to_x * height + to_y : to_y * width + to_x;
        std::memcpy(&upright[4 * to], &(*stored)[4 * (y * width + x)], 4);
      }
    }
    *stored = std::move(upright);
  }
  if (transpose) std::swap(image.width, image.height);
}

}  // namespace tessera
