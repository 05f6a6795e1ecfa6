#pragma once

#include <span>

#include "core/base/system/simd_level.hpp"
#include "core/trace/tree.hpp"

namespace tessera {

/// The tree's vector code, at one level. Each fills one result for each ray.
struct TraceKernels {
  /// The nearest hit. At equal distance the lower instance wins, and then the lower triangle.
  void (*find_hits)(const SceneTree& tree, std::span<const Ray> rays, std::span<Hit> hits);
  void (*find_blockages)(const SceneTree& tree, std::span<const Ray> rays, std::span<Blockage> blockages);
};

TraceKernels trace_kernels(SimdLevel level);

}  // namespace tessera
