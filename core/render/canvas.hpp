#pragma once

#include <cstdint>

#include "core/math/vec.hpp"
#include "core/raster/depth_tile.hpp"

namespace tessera {

/// Red in the lowest byte and alpha in the highest, which is how a little-endian machine holds an `Image`.
using PackedPixel = std::int32_t;

inline constexpr int kTilePlaneSize = kMaxTileHeight * kTileStride;
/// Red, green, blue and alpha of a tile's pixels, in rows of `kTileStride`.
using TileSums = Float4[kTilePlaneSize];

/// Where the shaded fragments of a tile go.
struct alignas(64) Canvas {
  /// Of the pixels that take more than one fragment. All zero between tiles.
  TileSums sums = {};
  bool has_sums = false;

  /// The top left pixel of `area`, in the image.
  PackedPixel* pixels = nullptr;
  std::ptrdiff_t row_length = 0;
  Rect area;
  /// In linear light, premultiplied.
  Float4 background{0};
  /// As in `TileLayers`, or null if the tile has nothing translucent.
  float* transmittance = nullptr;
};

}  // namespace tessera
