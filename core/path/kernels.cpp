#include "core/path/kernels.hpp"

#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/path/kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/path/ground-inl.hpp"
#include "core/path/waves-inl.hpp"

namespace tessera::HWY_NAMESPACE {

PathKernels compiled_path_kernels() {
  return {start_paths, send_ground_rays, start_probes, dim_from_eye, follow_paths, draw_studio};
}

}  // namespace tessera::HWY_NAMESPACE

#if HWY_ONCE
tessera::PathKernels tessera::path_kernels(SimdLevel level) {
  return TESSERA_CALL_AT_LEVEL(level, compiled_path_kernels);
}
#endif
