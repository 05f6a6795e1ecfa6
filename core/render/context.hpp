#pragma once

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <memory>

#include <tbb/task_arena.h>
#include <atomic>
#include "core/environment/panorama_maps.hpp"
#include "core/render/kernels.hpp"
#include "core/render/mesh_lists.hpp"
#include "core/render/renderer.hpp"
#include "core/render/tile_layers.hpp"

namespace tessera {

/// The buffers with which one thread draws one tile after another.
struct TileTools {
  Batcher batcher;
  Canvas canvas;
  TileLayers layers;
  PathTile paths;

  /// Calls `take` with all that the started tile shows, from front to back.
  void for_each_batch(const DrawList& list, const Kernels& kernels, const TakeBatch& take) {
    do {
      while (const DepthTile* layer = layers.peel()) kernels.for_each_batch(list, *layer, batcher, take);
      kernels.for_each_batch(list, layers.solid(), batcher, take);
    } while (layers.uncover_backdrops());
  }
};

/// What the tiles of a frame add to its report, from any thread.
struct TileClock {
  std::atomic<double> rasterize = 0;
  std::atomic<double> shade = 0;
  std::atomic<double> trace = 0;
  std::atomic<std::int64_t> rays = 0;
  std::atomic<std::uint64_t> thread_slots = 0;

  void note_thread() {
    thread_slots |= std::uint64_t{1} << (tbb::this_task_arena::current_thread_index() % 64);
  }

  void add_to(FrameReport& report) const {
    report.seconds.rasterize += rasterize;
    report.seconds.shade += shade;
    report.seconds.trace += trace;
    report.rays += rays;
    report.thread_slots |= thread_slots;
  }
};

/// What every picture of a run is drawn with: colour, passes and shadow maps alike.
class RenderContext {
 public:
  explicit RenderContext(SimdLevel level) : kernels_(kernels_at(level)) {}

  const Kernels& kernels() const { return kernels_; }
  MeshCache& meshes() { return meshes_; }
  PanoramaCache& panoramas() { return panoramas_; }
  const std::shared_ptr<const FloatImage>& studio() const {
    return studio_.get([&] { return std::make_shared<const FloatImage>(kernels_.paths.draw_studio()); });
  }

  /// Calls `draw(tile, tools)` for so many tiles, in parallel.
  template <class DrawTile>
  void for_each_tile(int count, const DrawTile& draw) {
    tbb::parallel_for(tbb::blocked_range<int>(0, count), [&](const tbb::blocked_range<int>& tiles) {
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
  PanoramaCache panoramas_;
  Lazy<std::shared_ptr<const FloatImage>> studio_;
  tbb::enumerable_thread_specific<std::unique_ptr<TileTools>> tools_;
};

}  // namespace tessera
