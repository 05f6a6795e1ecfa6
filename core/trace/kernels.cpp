#include "core/trace/kernels.hpp"

#include "core/simd/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/trace/kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/trace/traverse-inl.hpp"

namespace tessera::HWY_NAMESPACE {

TraceKernels compiled_trace_kernels() { return {find_hits, find_blockages}; }

}  // namespace tessera::HWY_NAMESPACE

#if HWY_ONCE
tessera::TraceKernels tessera::trace_kernels(SimdLevel level) {
  return TESSERA_CALL_AT_LEVEL(level, compiled_trace_kernels);
}
#endif
