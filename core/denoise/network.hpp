#pragma once

#include <array>
#include <span>

#include "core/base/buffer.hpp"
#include "core/denoise/noisy_image.hpp"

namespace tessera {

// The learned denoiser's weights and activations. training/network.py is the same network in floats.

/// Bits after the point. Activations are 16-bit and below 16, and sums have the bits of both.
inline constexpr int kActivationBits = 10;
inline constexpr int kWeightBits = 11;

/// A convolution.
struct Layer {
  /// In channels: a multiple of 2, and of `kBlock`.
  int inputs;
  int outputs;
  /// 1 for 3 × 3 taps, and 0 for one.
  int radius;
  /// A bias for each output. Then a pair of weights for each block of outputs, row of taps, pair of inputs,
  /// column of taps and output of the block.
  const std::int32_t* words = nullptr;

  static constexpr int kBlock = 8;
};

struct Network {
  static constexpr int kFeatures = 14;
  /// The numbers that it gives each pixel, by which alike pixels know each other.
  static constexpr int kTraits = 6;
  static constexpr int kRounds = 5;

  /// One at full size; two at each of a half, a quarter and an eighth; one at each size on the way back; the
  /// last.
  std::array<Layer, 11> layers;
  /// For each round of the filter, what a squared difference counts: in each trait, the normal and the depth.
  std::array<std::array<float, kTraits + 2>, kRounds> strictness;
};

const Network& trained_network();

/// Channels of a picture, two to a word, with a margin of zeros.
class Activations {
 public:
  Activations(int columns, int rows, int channels)
      : width(columns),
        height(rows),
        pairs(channels / 2),
        stride_(columns + 2 + kMaxLanes),
        words_(stride_ * pairs * (rows + 2)) {
    fill_with_zeros(words_);
  }

  std::int32_t* row(int y, int pair) { return &words_[((y + 1) * pairs + pair) * stride_ + 1]; }
  const std::int32_t* row(int y, int pair) const { return &words_[((y + 1) * pairs + pair) * stride_ + 1]; }

  int width;
  int height;
  int pairs;

 private:
  std::size_t stride_;
  Buffer<std::int32_t> words_;
};

/// Half as wide and high, by the mean of four.
Activations pooled(const Activations& fine);

/// The same for a mask of all ones or zeros, by whether any is set.
Activations pooled_mask(const Activations& fine);

/// Adds each of `coarse` to those of its four in `fine` that are in the mask.
void add_enlarged(const Activations& coarse, const Activations& mask, Activations& fine);

}  // namespace tessera
