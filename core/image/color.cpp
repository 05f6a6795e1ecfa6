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

Vec3 color_of_temperature(double kelvin) {
  // Krystek, "An algorithm to calculate correlated colour temperature" (1985), in the CIE's 1960 u and v.
  const auto in_srgb = [](double t) {
    const double u = (0.860117757 + t * (1.54118254e-4 + t * 1.28641212e-7)) /
                     (1 + t * (8.42420235e-4 + t * 7.08145163e-7));
    const double v = (0.317398726 + t * (4.22806245e-5 + t * 4.20481691e-8)) /
                     (1 + t * (-2.89741816e-5 + t * 1.61456053e-7));
    return xyz_to_rgb({3 * u, 2 * v, 4 - u - 10 * v});
  };
  if (kelvin == kWhiteKelvin) return Vec3(1);
  const Vec3 color = glm::max(in_srgb(kelvin) / in_srgb(kWhiteKelvin), 0.0);
  return color / luminance(color);
}

}  // namespace tessera
