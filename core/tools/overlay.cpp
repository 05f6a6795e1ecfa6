#include "core/tools/overlay.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/image/color.hpp"

namespace tessera {
namespace {

class Blender {
 public:
  Blender() {
    for (int level = 0; level < 256; ++level) light_[level] = srgb_to_linear(level / 255.0);
    for (int level = 0; level < 255; ++level) halfway_[level] = srgb_to_linear((level + 0.5) / 255);
  }

  /// Both pixels have straight alpha, and that of `over` is not 0.
  void blend(const std::uint8_t* over, std::uint8_t* under) const {
    const double over_share = over[3] / 255.0;
    const double under_share = under[3] / 255.0 * (1 - over_share);
    const double alpha = over_share + under_share;
    for (int c = 0; c < 3; ++c)
      under[c] = level_of((light_[over[c]] * over_share + light_[under[c]] * under_share) / alpha);
    under[3] = static_cast<std::uint8_t>(std::round(alpha * 255));
  }

 private:
  /// A binary search with no branch to mispredict.
  std::uint8_t level_of(double light) const {
    int level = 0;
    for (int step = 128; step > 0; step /= 2) level += light >= halfway_[level + step - 1] ? step : 0;
    return static_cast<std::uint8_t>(level);
  }

  std::array<double, 256> light_{};
  /// The light at which each level gives way to the next.
  std::array<double, 255> halfway_{};
};

}  // namespace

void overlay(const Image& layer, glm::ivec2 at, Image& canvas) {
  const Blender blender;
  tbb::parallel_for(0, layer.height, [&](int y) {
    const std::size_t start = 4 * (static_cast<std::size_t>(at.y + y) * canvas.width + at.x);
    const std::uint8_t* over = &layer.rgba[std::size_t{4} * layer.width * y];
    std::uint8_t* under = &canvas.rgba[start];
    std::uint8_t* low = canvas.low_bytes.empty() ? nullptr : &canvas.low_bytes[start];
    for (int i = 0, end = 4 * layer.width; i < end; i += 4) {
      if (over[i + 3] == 0) continue;
      if (over[i + 3] == 255) {
        std::memcpy(under + i, over + i, 4);
      } else {
        blender.blend(over + i, under + i);
      }
      // An 8-bit value widens by repeating its byte.
      if (low != nullptr) std::memcpy(low + i, under + i, 4);
    }
  });
}

}  // namespace tessera
