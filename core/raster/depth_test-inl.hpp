#if defined(TESSERA_RASTER_DEPTH_TEST_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_DEPTH_TEST_INL
#undef TESSERA_RASTER_DEPTH_TEST_INL
#else
#define TESSERA_RASTER_DEPTH_TEST_INL
#endif

// What happens to covered samples. The rasterizers take any of these tests as a template argument.

#include "core/raster/kernels.hpp"
#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline void clear_tile(DepthTile& tile, const Rect& area, int samples, float nearness) {
  tile.place(area, samples);
  float* const depths = tile.nearness();
  std::int32_t* const ids = tile.ids();
  for (int i = 0, size = tile.size(); i < size; i += kLanes) {
    store(depths + i, splat(nearness));
    store(ids + i, splat(kNoPrimitive));
  }
}

inline bool keep_open_samples(DepthTile& tile, const float* open) {
  float* const depths = tile.nearness();
  std::int32_t* const ids = tile.ids();
  Ints highest_id = splat(kNoPrimitive);
  for (int i = 0, size = tile.size(); i < size; i += kLanes) {
    const Mask is_open = load(open + i) > 0;
    store(depths + i, select(is_open, load(depths + i), splat(kInfinitelyFar)));
    store(ids + i, select(is_open, load(ids + i), splat(kNoPrimitive)));
    highest_id = hn::Max(highest_id, load(ids + i));
  }
  return largest_lane(highest_id) != kNoPrimitive;
}

/// Ties go to the lower id, so the picture does not depend on the order of drawing.
HWY_INLINE Mask is_before(Floats nearness, Ints id, Floats other_nearness, Ints other_id) {
  return (nearness > other_nearness) | ((nearness == other_nearness) & less(id, other_id));
}

/// The z-buffer.
struct KeepNearest {
  float* nearness;
  std::int32_t* ids;

  HWY_INLINE void operator()(int offset, Mask covered, Floats new_nearness, Ints id) const {
    const Floats old_nearness = load(nearness + offset);
    const Ints old_id = load(ids + offset);
    const Mask wins = covered & is_before(new_nearness, id, old_nearness, old_id);
    store(nearness + offset, select(wins, new_nearness, old_nearness));
    store(ids + offset, select(wins, id, old_id));
  }
};

/// Draws nothing, but finds whether one large triangle has the whole tile to itself.
struct FindSoleFace {
  std::int32_t& face;
  bool& is_shared;

  HWY_INLINE void operator()(int /*offset*/, Mask covered, Floats /*nearness*/, Ints /*id*/) const {
    is_shared |= any(covered);
  }
};

/// Depth peeling: a z-buffer, some layers deep, for what lies behind the layers already taken off.
struct KeepNextLayers {
  const RasterTarget& target;
  bool& found_any;

  HWY_INLINE void operator()(int offset, Mask covered, Floats nearness, Ints id) const {
    const auto is_before_that_of = [&](const DepthTile& tile) HWY_ATTR {
      return is_before(nearness, id, load(tile.nearness() + offset), load(tile.ids() + offset));
    };
    const Mask remains = covered & is_before_that_of(*target.solid) &
                         is_before(load(target.peeled->nearness() + offset),
                                   load(target.peeled->ids() + offset), nearness, id);
    found_any |= any(remains);
    if (!any(remains & is_before_that_of(*target.tile))) return;
    // An insertion sort: each layer keeps the nearer of the two, and hands the other on.
    for (DepthTile& layer : target.nearer_layers) {
      const Mask wins = remains & is_before_that_of(layer);
      const Floats old_nearness = load(layer.nearness() + offset);
      const Ints old_id = load(layer.ids() + offset);
      store(layer.nearness() + offset, select(wins, nearness, old_nearness));
      store(layer.ids() + offset, select(wins, id, old_id));
      nearness = select(wins, old_nearness, nearness);
      id = select(wins, old_id, id);
    }
    KeepNearest{target.tile->nearness(), target.tile->ids()}(offset, remains, nearness, id);
  }
};

/// Whether every sample in `area` is already nearer than `nearest`. What is visible is mostly found so at the
/// first bound, and what is hidden costs a load per vector, so no depth pyramid is kept.
inline bool is_hidden(const DepthTile& tile, const Rect& area, float nearest) {
  const int height = area.height();
  for (int sample = 0; sample < tile.samples(); ++sample) {
    // Column by column, because the processor then guesses the length of the inner loop right.
    for (int x = area.left; x < area.right; x += kLanes) {
      const float* column = tile.nearness() + tile.offset(sample, x, area.top);
      const Mask in_area = first_lanes(area.right - x);
      Floats farthest = load(column);
      if (any(in_area & (farthest <= nearest))) return false;
      for (int y = 1; y < height; ++y) farthest = hn::Min(farthest, load(column + y * kTileStride));
      if (any(in_area & (farthest <= nearest))) return false;
    }
  }
  return true;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
