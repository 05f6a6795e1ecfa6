#if defined(TESSERA_RENDER_BATCHES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RENDER_BATCHES_INL
#undef TESSERA_RENDER_BATCHES_INL
#else
#define TESSERA_RENDER_BATCHES_INL
#endif

// Sorts a tile's fragments by draw and hands them out in batches. Draws come in the order of the list, so the
// fragments of a pixel are always summed in the same order.

#include "core/raster/fragments-inl.hpp"
#include "core/render/batcher.hpp"
#include "core/render/draw_list.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline void find_runs(const DrawList& list, Batcher& batcher) {
  const std::int32_t* ids = batcher.fragments.ids.data();
  const int count = batcher.fragments.count;
  batcher.runs.clear();
  batcher.first_runs.clear();
  if (batcher.last_runs.size() < list.draws().size())
    batcher.last_runs.resize(list.draws().size(), Batcher::kNone);
  for (int start = 0; start < count;) {
    const std::uint32_t index = list.draw_of(ids[start]);

    const int length = run_length(ids + start, count - start, list.first_id(index), list.first_id(index + 1));
    const auto run = static_cast<std::int32_t>(batcher.runs.size());
    batcher.runs.push_back({start, length, Batcher::kNone});
    std::int32_t& last = batcher.last_runs[index];
    if (last == Batcher::kNone) {
      batcher.first_runs.push_back({index, static_cast<std::uint32_t>(run)});
    } else {
      batcher.runs[last].next = run;
    }
    last = run;
    start += length;
  }
  for (const KeyedIndex first : batcher.first_runs) batcher.last_runs[first.key] = Batcher::kNone;
  std::sort(batcher.first_runs.begin(), batcher.first_runs.end(),
            [](KeyedIndex a, KeyedIndex b) { return a.key < b.key; });
}

struct BatchFiller {
  const DrawShading& surface;
  const Fragments& fragments;
  FragmentBatch& batch;
  const TakeBatch& take;

  HWY_INLINE void add(int start, int count) const {
    while (count > 0) {
      const int filled = batch.count;
      const int taken = std::min(count, kBatchSize - filled);
      const Ints first_id = splat(surface.draw->first_id);
      for (int i = 0; i < taken; i += kLanes) {
        store(batch.place + filled + i, load(&fragments.places[start + i]));
        store(batch.primitive + filled + i, load(&fragments.ids[start + i]) - first_id);
      }
      batch.count = filled + taken;
      start += taken;
      count -= taken;
      if (batch.count == kBatchSize) flush();
    }
  }

  void flush() const {
    if (batch.count == 0) return;
    store(batch.place + batch.count, splat(batch.place[batch.count - 1]));
    store(batch.primitive + batch.count, splat(batch.primitive[batch.count - 1]));
    take(surface, batch);
    batch.count = 0;
  }
};

/// For a mesh whose faces each set up a mapping of their own.
inline void add_face_by_face(std::int32_t first_run, const BatchFiller& filler, Batcher& batcher) {
  batcher.by_primitive.clear();
  for (std::int32_t run = first_run; run != Batcher::kNone; run = batcher.runs[run].next) {
    for (std::uint32_t i = batcher.runs[run].start, end = i + batcher.runs[run].count; i < end; ++i) {
      batcher.by_primitive.push_back({static_cast<std::uint32_t>(batcher.fragments.ids[i]), i});
    }
  }
  radix_sort(batcher.by_primitive);
  for (const KeyedIndex fragment : batcher.by_primitive) filler.add(static_cast<int>(fragment.index), 1);
}

inline void for_each_batch(const DrawList& list, const DepthTile& tile, Batcher& batcher,
                           const TakeBatch& take) {
  collect_fragments(tile, batcher.fragments);
  find_runs(list, batcher);
  FragmentBatch& batch = batcher.batch;
  batch.count = 0;
  batch.samples = tile.samples();
  batch.area = tile.area();
  batch.picture = list.view().picture;
  batch.subframe = list.view().subframe;
  for (const KeyedIndex first : batcher.first_runs) {
    const DrawShading& surface = list.shadings()[first.key];
    const BatchFiller filler{surface, batcher.fragments, batch, take};
    const auto first_run = static_cast<std::int32_t>(first.index);
    batch.faces.forget();
    if (surface.maps_faces && !surface.mesh->is_quad) {
      add_face_by_face(first_run, filler, batcher);
    } else {
      for (std::int32_t run = first_run; run != Batcher::kNone; run = batcher.runs[run].next) {
        filler.add(batcher.runs[run].start, batcher.runs[run].count);
      }
    }
    filler.flush();
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
