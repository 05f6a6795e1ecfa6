#pragma once

#include "core/denoise/noisy_image.hpp"

namespace tessera {

struct DenoiseKernels {
  /// Smooths the image's values, in parallel.
  void (*denoise)(NoisyImage& image, const Smoothing& smoothing);
};

DenoiseKernels denoise_kernels(SimdLevel level);

}  // namespace tessera
