#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>

#include "core/compare/leeway.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// How two pictures differ. Ignored rectangles count in none of the figures, and nor does the colour under
/// alpha 0. Pictures of unequal size are laid corner on corner; a pixel that only one has is different.
struct Difference {
  struct Side {
    int width = 0;
    int height = 0;
    int render_revision = 0;
  };
  Side expected;
  Side actual;

  /// Those that the tolerance, the threshold and the antialiasing test did not excuse.
  std::int64_t different_pixels = 0;
  /// Those that are not exactly the same, excused or not.
  std::int64_t changed_pixels = 0;
  /// Around the different pixels.
  PixelRectangle bounds;
  /// In any one channel, in 8-bit levels, rounded up.
  int max_difference = 0;
  /// In decibels, over red, green and blue, and alpha too unless both pictures are opaque.
  double psnr = std::numeric_limits<double>::infinity();
  bool passed = true;

  bool same_size() const { return expected.width == actual.width && expected.height == actual.height; }
};

/// Runs on the threads of the caller's arena. `picture`, if given, gets `expected` in faint grey, with
/// different pixels in red, excused ones in yellow and ignored rectangles in blue.
Difference compare_images(const Image& expected, const Image& actual, const Leeway& leeway,
                          Image* picture = nullptr);

/// Fills in the next rows of the expected and the actual picture: equally many, and at most `rows_left`.
using NextBands = std::function<void(int rows_left, std::array<Image, 2>& bands)>;

/// For pictures of one size, neither of which is ever whole in memory. It cannot ignore antialiasing.
Difference compare_in_bands(int height, const NextBands& next_bands, const Leeway& leeway);

}  // namespace tessera
