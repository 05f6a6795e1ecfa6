#pragma once

#include <cstdint>
#include <vector>

namespace tessera {

/// A picture in sRGB with straight alpha.
struct Image {
  int width = 0;
  int height = 0;
  /// Red, green, blue and alpha of each pixel, top row first, with no padding.
  std::vector<std::uint8_t> rgba;
  /// Of a 16-bit picture, the low byte of each value in `rgba`. Otherwise empty.
  std::vector<std::uint8_t> low_bytes;
  /// If this is set and every alpha is full, files leave that channel out.
  bool opaque = false;
  /// The render revision that made the picture, or 0 if Tessera did not.
  int render_revision = 0;
};

}  // namespace tessera
