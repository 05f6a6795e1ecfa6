#pragma once

#include <cstdint>

#include "core/math/elementary.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// Red, green and blue in linear light, and straight alpha.
using Color = Vec4;

inline double srgb_to_linear(double value) {
  return value <= 0.04045 ? value / 12.92 : exact::pow((value + 0.055) / 1.055, 2.4);
}

inline double linear_to_srgb(double value) {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * exact::pow(value, 1 / 2.4) - 0.055;
}

double byte_to_linear(std::uint8_t srgb);
std::uint8_t linear_to_byte(double linear);

inline Color color_from_srgb(Vec4 srgb) {
  return {srgb_to_linear(srgb.r), srgb_to_linear(srgb.g), srgb_to_linear(srgb.b), srgb.a};
}

inline Vec4 premultiplied(Color color) { return {Vec3(color) * color.a, color.a}; }

/// By ITU-R BT.709.
inline double luminance(Vec3 light) { return glm::dot(light, Vec3(0.2126, 0.7152, 0.0722)); }

/// From the CIE's XYZ to linear light.
inline Vec3 xyz_to_rgb(Vec3 xyz) {
  return xyz * Mat3(3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.2040, 1.0570);
}

inline constexpr double kWhiteKelvin = 6500;
/// Of a black body from 1,000 to 40,000 K, with a luminance of 1. At `kWhiteKelvin` it is exactly white.
Vec3 color_of_temperature(double kelvin);

}  // namespace tessera
