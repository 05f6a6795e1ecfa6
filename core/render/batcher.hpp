#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/base/radix_sort.hpp"
#include "core/raster/fragments.hpp"
#include "core/shade/draw_shading.hpp"
#include "core/shade/fragment_batch.hpp"

namespace tessera {

using TakeBatch = std::function<void(const DrawShading&, FragmentBatch&)>;

/// The memory with which a tile's fragments are sorted into batches.
struct Batcher {
  static constexpr std::int32_t kNone = -1;

  /// Neighbours in `fragments` that belong to one draw.
  struct Run {
    std::int32_t start;
    std::int32_t count;
    /// The draw's next run.
    std::int32_t next;
  };

  FragmentBatch batch;
  Fragments fragments;
  std::vector<Run> runs;
  /// Each draw that the tile shows, with its first run.
  std::vector<KeyedIndex> first_runs;
  /// By draw. All `kNone` between tiles.
  std::vector<std::int32_t> last_runs;
  std::vector<KeyedIndex> by_primitive;
};

}  // namespace tessera
