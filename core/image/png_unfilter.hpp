#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/system/simd_level.hpp"

namespace tessera {

/// Up to `kMaxLanes` rows of a PNG file on their way to pixels. Both sides have room for `kMaxLanes` rows.
/// There are `kUnfilterSlack` words of slack around the filtered rows, and around each row of pixels.
struct FilteredRows {
  /// Each row starts with its filter, which must be a `PngFilter`, and the next follows at once.
  const std::uint8_t* filtered;
  int count;
  int width;
  /// From 1 to 4.
  int pixel_bytes;
  /// A word for each pixel, with its bytes lowest and then ones. The row before the first is the one above.
  std::uint32_t* pixels;
  std::ptrdiff_t pixels_per_row;
};

inline constexpr int kUnfilterSlack = 4 * kMaxLanes + 4;

using Unfilter = void (*)(const FilteredRows& rows);
Unfilter unfilter_at(SimdLevel level);

}  // namespace tessera
