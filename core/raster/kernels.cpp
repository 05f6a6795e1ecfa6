#include "core/raster/kernels.hpp"

#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/raster/kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/raster/cull-inl.hpp"
#include "core/raster/rasterize-inl.hpp"

namespace tessera::HWY_NAMESPACE {

RasterKernels compiled_raster_kernels() {
  return {kCompiledLevel, clear_tile, keep_open_samples, cull_clusters, rasterize_cluster, find_sole_face};
}

}  // namespace tessera::HWY_NAMESPACE

#if HWY_ONCE
tessera::RasterKernels tessera::raster_kernels(SimdLevel level) {
  return TESSERA_CALL_AT_LEVEL(level, compiled_raster_kernels);
}
#endif
