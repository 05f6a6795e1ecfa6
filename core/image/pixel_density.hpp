#pragma once

#include <cmath>
#include <cstdint>

namespace tessera {

/// Pixels in one and the same length, across and down: how PNG and JPEG give a pixel's shape.
struct PixelDensity {
  std::uint16_t across = 1;
  std::uint16_t down = 1;
};

/// For a pixel's width over its height: the last convergent of its continued fraction that fits.
inline PixelDensity density_of(double pixel_aspect) {
  PixelDensity before{.across = 1, .down = 0};
  PixelDensity best{.across = 0, .down = 1};
  for (double rest = pixel_aspect;;) {
    const double whole = std::floor(rest);
    const double across = whole * best.across + before.across;
    const double down = whole * best.down + before.down;
    if (!(across <= UINT16_MAX && down <= UINT16_MAX)) return best;
    before = best;
    best = {static_cast<std::uint16_t>(across), static_cast<std::uint16_t>(down)};
    if (rest == whole) return best;
    rest = 1 / (rest - whole);
  }
}

}  // namespace tessera
