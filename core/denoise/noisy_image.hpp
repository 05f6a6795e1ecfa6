#pragma once

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "core/base/buffer.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/math/vec.hpp"

namespace tessera {

/// Fresh pages are slow to touch, so the threads share them.
template <class Value>
void fill_with_zeros(Buffer<Value>& values) {
  constexpr std::size_t kShare = 1 << 16;
  tbb::parallel_for(std::size_t{0}, values.size(), kShare, [&](std::size_t first) {
    std::fill_n(values.data() + first, std::min(kShare, values.size() - first), Value());
  });
}

/// One number for each pixel, with a margin of zeros at both ends of each row.
class Plane {
 public:
  /// As far as the filter reaches, and a vector more.
  static constexpr int kMargin = 16 + kMaxLanes;

  Plane() = default;
  Plane(int width, int height) : stride_((width + kMargin) | 16), values_(stride_ * height + kMargin) {
    fill_with_zeros(values_);
  }

  std::ptrdiff_t index(int x, int y) const { return y * stride_ + x + kMargin; }
  float* data() { return values_.data(); }
  const float* data() const { return values_.data(); }
  float& operator()(int x, int y) { return values_[index(x, y)]; }
  float operator()(int x, int y) const { return values_[index(x, y)]; }

 private:
  std::ptrdiff_t stride_ = 0;
  Buffer<float> values_;
};

/// What the denoiser smooths is `light` over `albedo`. It filters both alike, so a pixel counts by its
/// albedo, and a black one needs no division.
struct NoisyLight {
  NoisyLight(int width, int height) : variance(width, height) {
    for (Plane& plane : light) plane = {width, height};
    for (Plane& plane : albedo) plane = {width, height};
  }

  std::array<Plane, 3> light;
  std::array<Plane, 3> albedo;
  /// Of the mean of the light's channels.
  Plane variance;
};

/// Noisy light, and the guides that tell where it may have edges.
struct NoisyImage {
  NoisyImage(int columns, int rows)
      : width(columns), height(rows), values(columns, rows), depth(columns, rows), pixel_size(columns, rows) {
    for (Plane& plane : normal) plane = {width, height};
  }

  int width;
  int height;
  NoisyLight values;
  std::array<Plane, 3> normal;
  Plane depth;
  /// A pixel's width at that depth. It is 0 for one that has no light, which then takes no part.
  Plane pixel_size;
};

/// What the denoiser takes for an edge.
struct Smoothing {
  /// A change in the light whose square is this many times its variance.
  float variances;
  /// That is multiplied by this after each round, as the filter widens.
  float growth;
  /// A change in the normal whose square is one over this.
  float normal_weight;
};

/// What the network is told beside a signal and its guides.
struct Surroundings {
  /// The mean of all the pixel's signals, with white at 1.
  Plane total;
  /// How many subframes sent a path from it.
  Plane samples;
  /// The factor that brings the signal's white to 1.
  float exposure;
  bool is_direct;
  bool is_glossy;
};

}  // namespace tessera
