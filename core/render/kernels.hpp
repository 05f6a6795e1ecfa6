#pragma once

#include "core/denoise/kernels.hpp"
#include "core/path/kernels.hpp"
#include "core/raster/kernels.hpp"
#include "core/render/batcher.hpp"
#include "core/render/canvas.hpp"
#include "core/render/draw_list.hpp"
#include "core/render/film/film.hpp"
#include "core/shade/kernels.hpp"

namespace tessera {

/// All the vector code that a frame needs, at one level.
struct Kernels {
  RasterKernels raster;
  ShadeKernels shading;
  TraceKernels trace;
  PathKernels paths;
  DenoiseKernels denoising;
  /// Calls `take` with each batch of the fragments that the tile shows.
  void (*for_each_batch)(const DrawList& list, const DepthTile& tile, Batcher& batcher,
                         const TakeBatch& take);
  /// `pixels` is the top left pixel of `area`.
  void (*fill_background)(Float4 background, const Rect& area, PackedPixel* pixels,
                          std::ptrdiff_t row_length);
  void (*compose)(const FragmentBatch& batch, bool translucent, Canvas& canvas);
  /// Finishes the canvas, once every batch is composed.
  void (*resolve)(Canvas& canvas);

  /// How much of its pixel each fragment shows in, before its own alpha. `transmittance` is as in `Canvas`.
  void (*find_coverage)(const FragmentBatch& batch, bool translucent, float* transmittance, Row& coverage);
  /// `area` is that of the layer's tile.
  void (*add_to_film)(const FragmentBatch& batch, bool translucent, const Row& coverage, const Rect& area,
                      FilmLayer& layer);
  void (*develop)(const FilmTile& tile, const Development& how);
};

Kernels kernels_at(SimdLevel level);

}  // namespace tessera
