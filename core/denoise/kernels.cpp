#include "core/denoise/kernels.hpp"

#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/denoise/kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/denoise/learned-inl.hpp"
#include "core/denoise/wavelet-inl.hpp"

namespace tessera::HWY_NAMESPACE {

DenoiseKernels compiled_denoise_kernels() { return {denoise, denoise_by_network}; }

}  // namespace tessera::HWY_NAMESPACE

#if HWY_ONCE
tessera::DenoiseKernels tessera::denoise_kernels(SimdLevel level) {
  return TESSERA_CALL_AT_LEVEL(level, compiled_denoise_kernels);
}
#endif
