#pragma once

#include "core/shade/batch.hpp"
#include "core/shade/lighting.hpp"
#include "core/shade/surface.hpp"

namespace tessera {

/// Shading's vector code, at one level. Each takes a batch whose `place` and `primitive` are filled.
struct ShadeKernels {
  /// Fills `color`, and for a translucent draw `alpha`.
  void (*shade)(const Surface& surface, const Lighting& lighting, Batch& batch);
  /// Fills `position`, `normal` and `uvs`, and for a translucent draw `alpha`.
  void (*probe)(const Surface& surface, Batch& batch);
};

ShadeKernels shade_kernels(SimdLevel level);

}  // namespace tessera
