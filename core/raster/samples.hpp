#pragma once

#include <array>
#include <span>

#include "core/math/vec.hpp"

namespace tessera {

/// Corners snap to, and samples lie on, a grid of this many steps per pixel.
inline constexpr int kSubpixelBits = 8;
inline constexpr int kSubpixels = 1 << kSubpixelBits;

inline constexpr int kMostSamples = 16;

/// From a pixel's top left corner, in subpixels.
struct SampleOffset {
  int x, y;
};

/// How a subframe samples each pixel.
struct PixelSampling {
  /// How far the picture is moved, in pixels.
  Float2 jitter{0};
  /// The width that its sample stands for.
  float footprint = 1;
};

/// In pixels.
inline Float2 from_pixel_corner(SampleOffset sample) {
  return Float2(sample.x, sample.y) / static_cast<float>(kSubpixels);
}
inline Float2 from_pixel_centre(SampleOffset sample) { return from_pixel_corner(sample) - 0.5F; }

/// The sample pattern of multisample antialiasing (MSAA).
/// `count` is 1, 4, 8 or 16. No two samples of a pixel share a row or a column, and they spread evenly over
/// both. Those of 8 and 16 are the standard places of Vulkan and Direct3D, the latter moved by 1/32 pixel.
inline std::span<const SampleOffset> sample_offsets(int count) {
  static constexpr std::array<SampleOffset, 1> kOne{{{128, 128}}};
  static constexpr std::array<SampleOffset, 4> kFour{{{96, 32}, {224, 96}, {32, 160}, {160, 224}}};
  static constexpr std::array<SampleOffset, 8> kEight{
      {{144, 80}, {112, 176}, {208, 144}, {80, 48}, {48, 208}, {16, 112}, {176, 240}, {240, 16}}};
  static constexpr std::array<SampleOffset, 16> kSixteen{{{152, 152},
                                                          {120, 88},
                                                          {88, 168},
                                                          {200, 120},
                                                          {56, 104},
                                                          {168, 216},
                                                          {216, 184},
                                                          {184, 56},
                                                          {104, 232},
                                                          {136, 24},
                                                          {72, 40},
                                                          {40, 200},
                                                          {8, 136},
                                                          {248, 72},
                                                          {232, 248},
                                                          {24, 8}}};
  static_assert(kSixteen.size() == kMostSamples);
  if (count == 1) return kOne;
  if (count == 4) return kFour;
  if (count == 8) return kEight;
  return kSixteen;
}

}  // namespace tessera
