#pragma once

#include "core/denoise/noisy_image.hpp"

namespace tessera {

struct DenoiseKernels {
  /// Smooths the image's values, in parallel.
  void (*denoise)(NoisyImage& image, const Smoothing& smoothing);
  /// The same, as the learned network steers it. The image's corner is at multiples of 8 in the picture.
  void (*denoise_by_network)(NoisyImage& image, const Surroundings& surroundings);
};

DenoiseKernels denoise_kernels(SimdLevel level);

}  // namespace tessera
