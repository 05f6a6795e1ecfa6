#pragma once

#include <cstdint>

#include "core/base/buffer.hpp"

namespace tessera {

/// A fragment is the part of a pixel in which one primitive is seen. Its place packs the pixel's x (bits 0 to
/// 7) and y (8 to 15) within the tile's area, and one bit (from 16 up) for each sample that it holds.
inline int place_x(std::int32_t place) { return place & 0xff; }
inline int place_y(std::int32_t place) { return (place >> 8) & 0xff; }

inline std::int32_t sample_bit(int sample) { return static_cast<std::int32_t>(0x10000U << sample); }

/// The sample bits of a place, for a fragment that holds its whole pixel.
inline std::int32_t whole_pixel(int samples) {
  return static_cast<std::int32_t>(((1U << samples) - 1) << 16);
}

/// All fragments of a tile.
struct Fragments {
  int count = 0;
  Buffer<std::int32_t> places;
  Buffer<std::int32_t> ids;
};

}  // namespace tessera
