#include "core/shade/kernels.hpp"

#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shade/kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/shade/shade-inl.hpp"

namespace tessera::HWY_NAMESPACE {

ShadeKernels compiled_shade_kernels() {
  return {shade_batch, probe_batch, shade_sky, find_batch, base_color, find_receivers};
}

}  // namespace tessera::HWY_NAMESPACE

#if HWY_ONCE
tessera::ShadeKernels tessera::shade_kernels(SimdLevel level) {
  return TESSERA_CALL_AT_LEVEL(level, compiled_shade_kernels);
}
#endif
