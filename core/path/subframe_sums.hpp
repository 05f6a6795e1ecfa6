#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/path/signals.hpp"

namespace tessera {

/// What the paths of one subframe bring to a tile. The order in which a pixel's paths arrive depends on the
/// number of lanes, and a sum of floats would show that. So these sums are integers, with 32 bits after the
/// point.
class SubframeSums {
 public:
  /// `white` is the radiance that the picture shows as white. Light is counted in that unit.
  void start(float white) {
    for (Plane<Fixed3>& plane : lights_) plane.is_used = false;
    units_.fill(white);
    units_[kSeeThroughSignal] = 1;
    for (int signal = 0; signal < kSignals; ++signal) per_unit_[signal] = 1 / units_[signal];
  }

  void add_light(std::int32_t signal, std::int32_t pixel, Float3 light) {
    Fixed3& sum = lights_[signal].at(pixel);
    for (int c = 0; c < 3; ++c) sum[c] += fixed(light[c] * per_unit_[signal]);
  }

  void add_guide(std::int32_t signal, std::int32_t pixel, const GuidePixel& guide) {
    GuideSum& sum = guides_[signal].at(pixel);
    const auto values = std::bit_cast<GuideValues>(guide);
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += fixed(values[k]);
  }

  /// Clears what it returns.
  Float3 take_light(Signal signal, std::int32_t pixel) {
    return take(lights_[signal].at(pixel)) * units_[signal];
  }

  /// Adds the sums of the first `pixel_count` pixels to those of the earlier subframes, and clears them.
  void finish(TileSignals& signals, int pixel_count);

 private:
  /// Two's complement. Unsigned, so that overflow is defined.
  using Fixed = std::uint64_t;
  using Fixed3 = std::array<Fixed, 3>;
  using GuideSum = std::array<Fixed, std::tuple_size_v<GuideValues>>;

  /// All zero while not in use.
  template <class Sum>
  struct Plane {
    std::vector<Sum> sums;
    bool is_used = false;

    Sum& at(std::int32_t pixel) {
      if (!is_used) [[unlikely]] {
        sums.resize(kTilePixels);
        is_used = true;
      }
      return sums[pixel];
    }
  };

  /// No value is below -2^20. The cap leaves room for 2,048 of the brightest paths.
  static Fixed fixed(float value) { return static_cast<std::int64_t>(std::min(0x1p20F, value) * 0x1p32F); }
  static float take(Fixed& sum) {
    return static_cast<float>(static_cast<std::int64_t>(std::exchange(sum, 0))) * 0x1p-32F;
  }
  static Float3 take(Fixed3& sum) { return {take(sum[0]), take(sum[1]), take(sum[2])}; }

  std::array<float, kSignals> units_{};
  std::array<float, kSignals> per_unit_{};
  std::array<Plane<Fixed3>, kSignals> lights_;
  std::array<Plane<GuideSum>, kGuidedSignals> guides_;
};

}  // namespace tessera
