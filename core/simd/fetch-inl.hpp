#if defined(TESSERA_SIMD_FETCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SIMD_FETCH_INL
#undef TESSERA_SIMD_FETCH_INL
#else
#define TESSERA_SIMD_FETCH_INL
#endif

// Loads from a different address in each lane, and blends texels. These kernels have a scalar twin,
// because the one-lane level has neither 128-bit loads nor 16-bit lanes.

#include <cstring>

#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

template <class T>
HWY_INLINE Floats4 fetch_four_words(const T* items, const std::int32_t* index, int skipped_bytes = 0) {
  float words[4];
  std::memcpy(words, reinterpret_cast<const std::uint8_t*>(items + index[0]) + skipped_bytes, sizeof words);
  return {load(words), load(words + 1), load(words + 2), load(words + 3)};
}

HWY_INLINE void add_four_words(Float4* items, const std::int32_t* index, Floats4 words) {
  items[index[0]] += Float4(words.x.raw, words.y.raw, words.z.raw, words.w.raw);
}

HWY_INLINE Ints lerp_halves(Ints a, Ints b, Ints weight) {
  const auto lerp_half = [&](int shift) {
    const int from = (a.raw >> shift) & 0xffff;
    const int to = (b.raw >> shift) & 0xffff;
    return (from + (((to - from) * (weight.raw & 0xffff) + 0x4000) >> 15)) << shift;
  };
  return splat(lerp_half(0) | lerp_half(16));
}

#else

/// The 16 bytes at `index[0]` in the first 128-bit block, those at `index[4]` in the next, and so on.
template <class Tag, class T>
HWY_INLINE hn::Vec<Tag> fetch_blocks(Tag tag, const T* items, const std::int32_t* index, int skipped_bytes) {
  constexpr std::size_t kCount = hn::MaxLanes(Tag());
  if constexpr (kCount == 4) {
    using Bytes = hn::Repartition<std::uint8_t, Tag>;
    return hn::BitCast(
        tag, hn::LoadU(Bytes(), reinterpret_cast<const std::uint8_t*>(items + index[0]) + skipped_bytes));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, fetch_blocks(half, items, index + kCount / 2, skipped_bytes),
                       fetch_blocks(half, items, index, skipped_bytes));
  }
}

/// The reverse, for 32-bit items.
template <class Tag, class T>
HWY_INLINE void store_blocks(Tag tag, T* items, const std::int32_t* index, hn::Vec<Tag> blocks) {
  constexpr std::size_t kCount = hn::MaxLanes(Tag());
  if constexpr (kCount == 4) {
    hn::StoreU(blocks, tag, reinterpret_cast<hn::TFromD<Tag>*>(items + index[0]));
  } else {
    const hn::Half<Tag> half;
    store_blocks(half, items, index, hn::LowerHalf(half, blocks));
    store_blocks(half, items, index + kCount / 2, hn::UpperHalf(half, blocks));
  }
}

/// Swaps rows and columns within each 128-bit block.
HWY_INLINE Floats4 transposed(Ints a, Ints b, Ints c, Ints d) {
  const IntTag ints;
  const hn::Repartition<std::int64_t, IntTag> pairs;
  const auto ab_xy = hn::BitCast(pairs, hn::InterleaveLower(ints, a, b));
  const auto ab_zw = hn::BitCast(pairs, hn::InterleaveUpper(ints, a, b));
  const auto cd_xy = hn::BitCast(pairs, hn::InterleaveLower(ints, c, d));
  const auto cd_zw = hn::BitCast(pairs, hn::InterleaveUpper(ints, c, d));
  return {hn::BitCast(FloatTag(), hn::InterleaveLower(pairs, ab_xy, cd_xy)),
          hn::BitCast(FloatTag(), hn::InterleaveUpper(pairs, ab_xy, cd_xy)),
          hn::BitCast(FloatTag(), hn::InterleaveLower(pairs, ab_zw, cd_zw)),
          hn::BitCast(FloatTag(), hn::InterleaveUpper(pairs, ab_zw, cd_zw))};
}

/// Lane i of the four results holds the four 32-bit words that start `skipped_bytes` into `items[index[i]]`.
/// One load per lane and a transposition cost much less than four gathers.
template <class T>
HWY_INLINE Floats4 fetch_four_words(const T* items, const std::int32_t* index, int skipped_bytes = 0) {
  const IntTag ints;
  return transposed(fetch_blocks(ints, items, index, skipped_bytes),
                    fetch_blocks(ints, items, index + 1, skipped_bytes),
                    fetch_blocks(ints, items, index + 2, skipped_bytes),
                    fetch_blocks(ints, items, index + 3, skipped_bytes));
}

template <class Tag, class Blocks>
HWY_INLINE void add_blocks(Tag tag, Float4* items, const std::int32_t* index, Blocks a, Blocks b, Blocks c,
                           Blocks d) {
  constexpr std::size_t kCount = hn::MaxLanes(Tag());
  if constexpr (kCount == 4) {
    hn::StoreU(hn::LoadU(tag, &items[index[0]].x) + a, tag, &items[index[0]].x);
    hn::StoreU(hn::LoadU(tag, &items[index[1]].x) + b, tag, &items[index[1]].x);
    hn::StoreU(hn::LoadU(tag, &items[index[2]].x) + c, tag, &items[index[2]].x);
    hn::StoreU(hn::LoadU(tag, &items[index[3]].x) + d, tag, &items[index[3]].x);
  } else {
    const hn::Half<Tag> half;
    add_blocks(half, items, index, hn::LowerHalf(half, a), hn::LowerHalf(half, b), hn::LowerHalf(half, c),
               hn::LowerHalf(half, d));
    add_blocks(half, items, index + kCount / 2, hn::UpperHalf(half, a), hn::UpperHalf(half, b),
               hn::UpperHalf(half, c), hn::UpperHalf(half, d));
  }
}

/// Adds lane i to `items[index[i]]`, in the order of the lanes.
HWY_INLINE void add_four_words(Float4* items, const std::int32_t* index, Floats4 words) {
  const Floats4 blocks = transposed(bits_of(words.x), bits_of(words.y), bits_of(words.z), bits_of(words.w));
  add_blocks(FloatTag(), items, index, blocks.x, blocks.y, blocks.z, blocks.w);
}

/// Blends the two 15-bit numbers in each lane. Both halves of `weight` hold the share of `b`, in 1/32768.
HWY_INLINE Ints lerp_halves(Ints a, Ints b, Ints weight) {
  const hn::Repartition<std::int16_t, IntTag> halves;
  const auto from = hn::BitCast(halves, a);
  const auto step = hn::MulFixedPoint15(hn::BitCast(halves, b) - from, hn::BitCast(halves, weight));
  return hn::BitCast(IntTag(), from + step);
}

#endif

template <class T>
HWY_INLINE Floats4 fetch_four_words(const T* items, Ints index) {
  alignas(64) std::int32_t indices[kLanes];
  store(indices, index);
  return fetch_four_words(items, indices);
}

/// Lane i is `items[i]`.
HWY_INLINE Floats4 load_four_words(const Float4* items) { return fetch_four_words(items, kLaneNumbers); }

/// Bilinear, in a grid of `width` by `height`. `at` counts from the first entry, and is held inside the grid.
/// With `wraps`, x may be up to 1 outside, and goes round.
HWY_INLINE Floats3 look_up_grid(const Float4* grid, int width, int height, Floats2 at, bool wraps = false) {
  const auto last = static_cast<float>(width - 1);
  const Floats x = wraps ? clamp(at.x, -1, last + 0.999F) : clamp(at.x, 0, last);
  const Floats y = clamp(at.y, 0, static_cast<float>(height - 1));
  const Ints column = floor_to_ints(x);
  const Ints left = select(less(column, splat(0)), splat(width - 1), hn::Min(column, splat(width - 1)));
  const Ints right = select(less(column, splat(width - 1)), column + 1, splat(wraps ? 0 : width - 1));
  const Ints top = floor_to_ints(y);
  const auto along = [&](Ints row) HWY_ATTR {
    return lerp(xyz(fetch_four_words(grid, row * width + left)),
                xyz(fetch_four_words(grid, row * width + right)), x - hn::Floor(x));
  };
  return lerp(along(top), along(hn::Min(top + 1, splat(height - 1))), y - hn::Floor(y));
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
