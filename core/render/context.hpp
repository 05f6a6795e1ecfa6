#pragma once

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <memory>

#include "core/render/kernels.hpp"
#include "core/render/mesh_lists.hpp"
#include "core/render/tile_layers.hpp"

namespace tessera {

/// The buffers with which one thread draws one tile after another.
struct TileTools {
  Batcher batcher;
  Canvas canvas;
  TileLayers layers;
};

/// What every picture of a run is drawn with: colour, passes and shadow maps alike.
class RenderContext {
 public:
  explicit RenderContext(SimdLevel level) : kernels_(kernels_at(level)) {}

  const Kernels& kernels() const { return kernels_; }
  MeshCache& meshes() { return meshes_; }

  /// Calls `draw(tile, tools)` for every tile, in parallel.
  template <class DrawTile>
  void for_each_tile(const Bins& bins, const DrawTile& draw) {
    tbb::parallel_for(
        tbb::blocked_range<int>(0, bins.tile_count()), [&](const tbb::blocked_range<int>& tiles) {
          std::unique_ptr<TileTools>& kept = tools_.local();
          // Taken out while in use, so that an exception leaves no half-used tools behind.
          std::unique_ptr<TileTools> tools = kept ? std::move(kept) : std::make_unique<TileTools>();
          for (int tile = tiles.begin(); tile < tiles.end(); ++tile) draw(tile, *tools);
          kept = std::move(tools);
        });
  }

 private:
  Kernels kernels_;
  MeshCache meshes_;
  tbb::enumerable_thread_specific<std::unique_ptr<TileTools>> tools_;
};

}  // namespace tessera
