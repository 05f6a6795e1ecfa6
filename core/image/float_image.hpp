#pragma once

#include <vector>

namespace tessera {

/// Numbers for each pixel, such as depths.
struct FloatImage {
  int width = 0;
  int height = 0;
  /// 1 or 3.
  int channels = 1;
  /// The channels of each pixel in turn, top row first.
  std::vector<float> values;
};

}  // namespace tessera
