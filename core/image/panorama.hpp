#pragma once

#include <string>
#include <string_view>

#include "core/base/system/simd_level.hpp"
#include "core/image/pixels.hpp"

namespace tessera {

inline constexpr int kMostPanoramaWidth = 16384;
inline constexpr int kMostPanoramaHeight = 8192;
/// Brighter than the sun in a photographed sky, and far from overflowing a sum of floats.
inline constexpr float kMostRadiance = 1e6F;

/// Linear radiance in four channels, from a Radiance, OpenEXR or ordinary picture, told apart by content.
/// Values lie between 0, which NaN becomes, and `kMostRadiance`. An infinite one becomes its brightest
/// finite neighbour. Alpha is 1, whatever the file says.
/// A file that is damaged or too large is an `Error` that names `name`.
FloatImage decode_panorama(std::string_view bytes, const std::string& name,
                           SimdLevel level = best_simd_level());

}  // namespace tessera
