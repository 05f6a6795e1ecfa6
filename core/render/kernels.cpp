#include "core/render/kernels.hpp"

#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/render/kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/render/batches-inl.hpp"
#include "core/render/compose-inl.hpp"
#include "core/render/film/film-inl.hpp"

namespace tessera::HWY_NAMESPACE {
Kernels compiled_kernels() {
  return {raster_kernels(kCompiledLevel),
          shade_kernels(kCompiledLevel),
          trace_kernels(kCompiledLevel),
          path_kernels(kCompiledLevel),
          denoise_kernels(kCompiledLevel),
          for_each_batch,
          fill_background,
          compose,
          resolve,
          find_coverage,
          add_to_film,
          develop};
}
}  // namespace tessera::HWY_NAMESPACE

#if HWY_ONCE
tessera::Kernels tessera::kernels_at(SimdLevel level) {
  return TESSERA_CALL_AT_LEVEL(level, compiled_kernels);
}
#endif
