#include "core/image/color.hpp"

#include <algorithm>
#include <array>

namespace tessera {
namespace {

/// The light of each sRGB level plus `offset`.
std::array<double, 256> srgb_levels(double offset) {
  std::array<double, 256> levels{};
  for (int level = 0; level < 256; ++level) levels[level] = srgb_to_linear((level + offset) / 255);
  return levels;
}

}  // namespace

double byte_to_linear(std::uint8_t srgb) {
  static const std::array<double, 256> kLevels = srgb_levels(0);
  return kLevels[srgb];
}

std::uint8_t linear_to_byte(double linear) {
  static const std::array<double, 256> kUpperEnds = srgb_levels(0.5);
  return std::lower_bound(kUpperEnds.begin(), kUpperEnds.end() - 1, linear) - kUpperEnds.begin();
}

}  // namespace tessera
