#pragma once

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <memory>
#include <mutex>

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

  /// From the snapshot's prepared scene, which is made only if the last one does not serve.
  DrawList draw_list(const Snapshot& snapshot, const View& view, bool is_deep = false) {
    return {prepared_.of(snapshot, is_deep, meshes_), view, snapshot.image.lighting, kernels_.trace};
  }

  /// Calls `draw(tile, tools)` for so many tiles, in parallel.
  template <class DrawTile>
  void for_each_tile(int count, const DrawTile& draw) {
    tbb::parallel_for(tbb::blocked_range<int>(0, count), [&](const tbb::blocked_range<int>& tiles) {
      // Taken out while in use, so that an exception leaves no half-used tools behind.
      std::unique_ptr<TileTools> tools = take_tools();
      for (int tile = tiles.begin(); tile < tiles.end(); ++tile) draw(tile, *tools);
      const std::scoped_lock lock(mutex_);
      idle_tools_.push_back({tbb::this_task_arena::current_thread_index(), std::move(tools)});
    });
  }

 private:
  /// Those that the thread last had are still in its cache. New ones are made only if all are in use.
  std::unique_ptr<TileTools> take_tools() {
    std::unique_lock lock(mutex_);
    if (idle_tools_.empty()) {
      lock.unlock();
      return std::make_unique<TileTools>();
    }
    const auto own =
        std::ranges::find(idle_tools_, tbb::this_task_arena::current_thread_index(), &IdleTools::thread);
    if (own != idle_tools_.end()) std::swap(*own, idle_tools_.back());
    std::unique_ptr<TileTools> tools = std::move(idle_tools_.back().tools);
    idle_tools_.pop_back();
    return tools;
  }

  struct IdleTools {
    int thread;
    std::unique_ptr<TileTools> tools;
  };

  Kernels kernels_;
  MeshCache meshes_;
  PreparedSceneCache prepared_;
  PanoramaCache panoramas_;
  Lazy<std::shared_ptr<const FloatImage>> studio_;
  std::mutex mutex_;
  std::vector<IdleTools> idle_tools_;
};

}  // namespace tessera
