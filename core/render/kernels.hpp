#pragma once

#include "core/raster/kernels.hpp"
#include "core/render/batcher.hpp"
#include "core/render/canvas.hpp"
#include "core/render/draw_list.hpp"
#include "core/shade/kernels.hpp"

namespace tessera {

/// All the vector code that a frame needs, at one level.
struct Kernels {
  RasterKernels raster;
  ShadeKernels shading;
  /// Calls `take` with each batch of the fragments that the tile shows.
  void (*for_each_batch)(const DrawList& list, const DepthTile& tile, Batcher& batcher,
                         const TakeBatch& take);
  /// `pixels` is the top left pixel of `area`.
  void (*fill_background)(Float4 background, const Rect& area, PackedPixel* pixels,
                          std::ptrdiff_t row_length);
  void (*compose)(const FragmentBatch& batch, bool translucent, Canvas& canvas);
  /// Finishes the canvas, once every batch is composed.
  void (*resolve)(Canvas& canvas);
};

Kernels kernels_at(SimdLevel level);

}  // namespace tessera
