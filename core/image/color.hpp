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

}  // namespace tessera
