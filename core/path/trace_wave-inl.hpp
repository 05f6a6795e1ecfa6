#if defined(TESSERA_PATH_TRACE_WAVE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_TRACE_WAVE_INL
#undef TESSERA_PATH_TRACE_WAVE_INL
#else
#define TESSERA_PATH_TRACE_WAVE_INL
#endif

// One wave of rays: traced together, sorted by the draw that they hit, and handed on in batches.

#include "core/path/arrival-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Ends the paths that pass hundreds of layers, or are caught inside glass.
constexpr int kMostWaves = 128;

/// Of a shadow ray's cone: wide enough for a cut-out's texture to stay in the cache, and too narrow to blur
/// it.
constexpr float kTransmittanceSpread = 1e-3F;

/// Traces a wave. Calls `miss(paths, origins, lanes)` for each vector of those that hit nothing, and
/// `meet(arrivals)` for each batch of the rest, which is in the tile.
template <class Miss, class Meet>
void trace_wave(const TracedScene& scene, const RayQueue<Path>& wave, PathTile& tile, const Miss& miss,
                const Meet& meet) {
  const std::size_t count = wave.rays.size();
  tile.hits.resize(count);
  scene.trace.find_hits(scene.tree, wave.rays, tile.hits);
  tile.rays += std::ssize(wave.rays);
  tile.order.resize(count);
  for (std::uint32_t i = 0; i < count; ++i)
    tile.order[i] = {static_cast<std::uint32_t>(tile.hits[i].instance + 1), i};
  radix_sort(tile.order);

  FragmentBatch& batch = tile.batch;
  batch.samples = 1;
  for (std::size_t next = 0; next < count;) {
    const std::uint32_t key = tile.order[next].key;
    alignas(64) IntRow indices;
    for (batch.count = 0; batch.count < kBatchSize && next < count && tile.order[next].key == key; ++next)
      indices[batch.count++] = static_cast<std::int32_t>(tile.order[next].index);
    store(indices + batch.count, splat(indices[batch.count - 1]));
    if (key == 0) {
      for (int i = 0; i < batch.count; i += kLanes)
        miss(fetch_paths(wave.loads.data(), indices + i),
             xyz(fetch_four_words(wave.rays.data(), indices + i)), first_lanes(batch.count - i));
      continue;
    }
    Arrivals arrivals;
    arrivals.instance = static_cast<std::int32_t>(key - 1);
    arrivals.is_first = false;
    find_hit_points(scene, wave, tile.hits, indices, batch, arrivals);
    hide_faded_insides(scene.surfaces[arrivals.instance], batch, arrivals);
    absorb(scene, tile.media, batch, arrivals);
    find_other_sides(scene, tile.media, batch, arrivals);
    meet(arrivals);
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
