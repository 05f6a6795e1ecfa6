#pragma once

#include "core/shade/draw_shading.hpp"
#include "core/shade/fragment_batch.hpp"
#include "core/shade/lighting.hpp"

namespace tessera {

/// Shading's vector code, at one level. Each takes a batch whose `place` and `primitive` are filled.
struct ShadeKernels {
  /// Fills `color`, and for a translucent draw `alpha`.
  void (*shade)(const DrawShading& surface, const Lighting& lighting, FragmentBatch& batch);
  /// Fills `position`, `normal` and `uvs`, and for a translucent draw `alpha`.
  void (*probe)(const DrawShading& surface, bool wants_color, FragmentBatch& batch);
  /// Fills `color` with the visible environments. It needs no `primitive`.
  void (*shade_sky)(const Lens& lens, const Lighting& lighting, FragmentBatch& batch);

  // Single stages, for paths.
  /// Fills all that says where the points are and which way they face.
  void (*find)(const DrawShading& surface, FragmentBatch& batch);
  void (*base_color)(const DrawShading& surface, MaskExtent extent, FragmentBatch& batch);
  void (*find_receivers)(const DrawShading& surface, FragmentBatch& batch);
};

ShadeKernels shade_kernels(SimdLevel level);

}  // namespace tessera
