#if defined(TESSERA_RASTER_FRAGMENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_FRAGMENTS_INL
#undef TESSERA_RASTER_FRAGMENTS_INL
#else
#define TESSERA_RASTER_FRAGMENTS_INL
#endif

// Turns a tile's samples into the list of what has to be shaded: each primitive once per pixel.

#include "core/raster/kernels.hpp"
#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Ints places_x(Ints place) { return place & 0xff; }
HWY_INLINE Ints places_y(Ints place) { return hn::ShiftRight<8>(place) & 0xff; }
HWY_INLINE Mask holds_sample(Ints place, int sample) { return !equal(place & sample_bit(sample), splat(0)); }
HWY_INLINE Floats sample_count(Ints place, int samples) {
  Floats count = splat(0.0F);
  for (int sample = 0; sample < samples; ++sample)
    count += zero_unless(holds_sample(place, sample), splat(1.0F));
  return count;
}

/// Moves the kept lanes to the front. `bits` is the same mask as a number.
HWY_INLINE Ints compress(Ints values, Mask kept, unsigned bits) {
  if constexpr (kLanes > 8) return hn::Compress(values, hn::RebindMask(IntTag(), kept));
  // Highway has such a table too, but gcc copies all of it to the stack at every call.
  static constexpr auto kOrders = [] {
    std::array<std::array<std::int32_t, 8>, 256> orders{};
    for (int mask = 0; mask < 256; ++mask) {
      for (int lane = 0, count = 0; lane < 8; ++lane) {
        if ((mask >> lane & 1) != 0) orders[mask][count++] = lane;
      }
    }
    return orders;
  }();
  return hn::TableLookupLanes(values, hn::SetTableIndices(IntTag(), kOrders[bits].data()));
}

struct FragmentWriter {
  std::int32_t* places;
  std::int32_t* ids;

  HWY_INLINE void add(Mask kept, Ints place, Ints id) {
    std::size_t count = kLanes;
    if (all(kept)) {
      store(places, place);
      store(ids, id);
    } else {
      const unsigned bits = lane_bits(kept);
      store(places, compress(place, kept, bits));
      store(ids, compress(id, kept, bits));
      count = std::popcount(bits);
    }
    places += count;
    ids += count;
  }
};

/// For pixels that hold several primitives. Each is listed at the first sample that shows it.
template <int kSamples>
HWY_INLINE void add_mixed_pixels(const Ints (&ids)[kSamples], Mask in_area, Ints pixel,
                                 FragmentWriter& writer) {
  for (int sample = 0; sample < kSamples; ++sample) {
    Mask is_first = in_area & less(splat(kNoPrimitive), ids[sample]);
    for (int earlier = 0; earlier < sample; ++earlier)
      is_first = is_first & !equal(ids[earlier], ids[sample]);
    Ints place = pixel;
    for (int later = sample; later < kSamples; ++later) {
      place |= zero_unless(equal(ids[later], ids[sample]), splat(sample_bit(later)));
    }
    writer.add(is_first, place, ids[sample]);
  }
}

template <int kSamples>
void collect_fragments_of(const DepthTile& tile, Fragments& fragments) {
  FragmentWriter writer{fragments.places.data(), fragments.ids.data()};
  const int width = tile.area().width();
  const int height = tile.area().height();
  const int plane_size = tile.plane_size();
  const std::int32_t* samples = tile.ids();
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += kLanes) {
      Ints ids[kSamples];
      Ints differences = splat(0);
      for (int sample = 0; sample < kSamples; ++sample) {
        ids[sample] = load(samples + sample * plane_size + y * kTileStride + x);
        differences |= ids[sample] ^ ids[0];
      }
      const Mask in_area = first_lanes(width - x);
      const Ints pixel = lane_numbers() + (y << 8 | x);
      if (kSamples > 1 && !all(equal(differences, splat(0)))) {
        add_mixed_pixels(ids, in_area, pixel, writer);
      } else if (const Mask drawn = in_area & less(splat(kNoPrimitive), ids[0]); any(drawn)) {
        writer.add(drawn, pixel | splat(whole_pixel(kSamples)), ids[0]);
      }
    }
  }
  fragments.count = static_cast<int>(writer.ids - fragments.ids.data());
}

inline void list_every_pixel(const DepthTile& tile, Fragments& fragments) {
  const int width = tile.area().width();
  const int height = tile.area().height();
  const Ints id = splat(tile.sole_face);
  const Ints first = lane_numbers() | splat(whole_pixel(tile.samples()));
  std::int32_t* places = fragments.places.data();
  std::int32_t* ids = fragments.ids.data();
  for (int y = 0; y < height; ++y, places += width, ids += width) {
    for (int x = 0; x < width; x += kLanes) {
      store(places + x, first + (y << 8 | x));
      store(ids + x, id);
    }
  }
  fragments.count = width * height;
}

inline void collect_fragments(const DepthTile& tile, Fragments& fragments) {
  if (const auto room = static_cast<std::size_t>(tile.size()); fragments.ids.size() < room) {
    fragments.places = Buffer<std::int32_t>(room);
    fragments.ids = Buffer<std::int32_t>(room);
    std::fill_n(fragments.ids.data(), room, kNoPrimitive);
  }
  if (tile.sole_face != kNoPrimitive) return list_every_pixel(tile, fragments);
  if (tile.samples() == 1) collect_fragments_of<1>(tile, fragments);
  if (tile.samples() == 4) collect_fragments_of<4>(tile, fragments);
  if (tile.samples() == 8) collect_fragments_of<8>(tile, fragments);
  if (tile.samples() == 16) collect_fragments_of<16>(tile, fragments);
}

/// How many of the first `count` ids in a row lie from `low` up to, but not including, `high`.
inline int run_length(const std::int32_t* ids, int count, std::int32_t low, std::int32_t high) {
  for (int i = 0; i < count; i += kLanes) {
    const Ints id = load(ids + i);
    const unsigned outside = lane_bits(less(id, splat(low)) | less(splat(high - 1), id));
    if (outside != 0) return std::min(count, i + std::countr_zero(outside));
  }
  return count;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
