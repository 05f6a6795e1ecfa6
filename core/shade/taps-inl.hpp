#if defined(TESSERA_SHADE_TAPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_TAPS_INL
#undef TESSERA_SHADE_TAPS_INL
#else
#define TESSERA_SHADE_TAPS_INL
#endif

// Bilinear reads from a mipmap, and their weighted averages. Every filter is made of these.
// Addresses are queued first and fetched afterwards, so that many cache misses are under way at once.

#include <hwy/cache_control.h>

#include "core/image/mipmap.hpp"
#include "core/shade/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Positions between texels, and between levels, are rounded to this many steps. The rounding is what lets a
/// texture drawn at its own size come out exactly.
constexpr int kWeightSteps = 256;

/// From steps to the form that `lerp_halves` takes.
HWY_INLINE Ints as_weight(Ints steps) { return hn::ShiftLeft<7>(steps) | hn::ShiftLeft<23>(steps); }

/// Texels: red and green in the halves of one lane, blue and alpha in those of another.
struct Texels {
  Ints red_green;
  Ints blue_alpha;
};

HWY_INLINE Texels lerp_texels(Texels a, Texels b, Ints weight) {
  return {lerp_halves(a.red_green, b.red_green, weight), lerp_halves(a.blue_alpha, b.blue_alpha, weight)};
}

/// One read for each of a vector of fragments.
struct alignas(sizeof(Ints)) Tap {
  /// The top left of the four texels.
  std::int32_t texel[kLanes];
  std::int32_t across[kLanes];
  std::int32_t down[kLanes];
  /// Its part in the average of the fragment's taps so far. Where zero, the tap changes nothing.
  std::int32_t share[kLanes];
  int fragment;
  bool is_first;
};

HWY_INLINE Texels load_texels(const FilteredTexels& rows, int i) {
  return {load(rows.red_green + i), load(rows.blue_alpha + i)};
}

/// One set of taps serves several mipmaps of the same size.
class TapQueue {
 public:
  /// `averages` has an item for each mipmap, and is complete after `flush`.
  HWY_INLINE TapQueue(std::span<const Mipmap* const> mipmaps, FilteredTexels* averages)
      : mipmaps_(mipmaps), averages_(averages) {}

  /// `x` and `y` are in steps from the centre of the level's top left border texel.
  HWY_INLINE void add(int fragment, bool is_first, Ints share, Ints x, Ints y, Ints strip_jump, Ints start) {
    if (count_ == kCapacity) flush();
    Tap& tap = taps_[count_++];
    const Ints column = hn::ShiftRight<8>(x);
    const Ints row = hn::ShiftRight<8>(y);
    // As in `Mipmap::Level::index`.
    store(tap.texel, start + hn::ShiftRight<Mipmap::kStripBits>(column) * strip_jump +
                         hn::ShiftLeft<Mipmap::kStripBits>(row) + row + column);
    store(tap.across, as_weight(x & (kWeightSteps - 1)));
    store(tap.down, as_weight(y & (kWeightSteps - 1)));
    store(tap.share, share);
    tap.fragment = fragment;
    tap.is_first = is_first;
    prefetch(tap, mipmaps_[0]->texels());
  }

  HWY_NOINLINE void flush() {
    for (std::size_t k = 0; k < mipmaps_.size(); ++k) {
      const Mipmap& mipmap = *mipmaps_[k];
      const Texel* const texels = mipmap.texels();
      const std::int32_t first_stored = mipmap.first_stored();
      FilteredTexels& average = averages_[k];
      for (const Tap *tap = taps_, *end = taps_ + count_; tap < end; ++tap) {
        if (k + 1 < mipmaps_.size()) prefetch(*tap, mipmaps_[k + 1]->texels());
        if (first_stored != 0 && any(less(load(tap->texel), splat(first_stored)))) [[unlikely]] {
          blend_unstored(*tap, mipmap, average);
        } else {
          blend(*tap, fetch_four_words(texels, tap->texel),
                fetch_four_words(texels, tap->texel, Mipmap::kRowStep * sizeof(Texel)), average);
        }
      }
    }
    count_ = 0;
  }

 private:
  static constexpr std::ptrdiff_t kCapacity = 512 / kLanes;

  static HWY_INLINE void prefetch(const Tap& tap, const Texel* texels) {
#pragma GCC unroll 16
    for (int lane = 1; lane < kLanes; lane += 3)
      hwy::Prefetch(texels + tap.texel[lane] + Mipmap::kRowStep + 1);
  }

  /// `upper` and `lower` each hold two texels side by side.
  static HWY_INLINE void blend(const Tap& tap, Floats4 upper, Floats4 lower, FilteredTexels& average) {
    const Ints down = load(tap.down);
    const Texels left =
        lerp_texels({bits_of(upper.x), bits_of(upper.y)}, {bits_of(lower.x), bits_of(lower.y)}, down);
    const Texels right =
        lerp_texels({bits_of(upper.z), bits_of(upper.w)}, {bits_of(lower.z), bits_of(lower.w)}, down);
    Texels mean = lerp_texels(left, right, load(tap.across));
    const int fragment = tap.fragment;
    if (!tap.is_first) mean = lerp_texels(load_texels(average, fragment), mean, load(tap.share));
    store(average.red_green + fragment, mean.red_green);
    store(average.blue_alpha + fragment, mean.blue_alpha);
  }

  static HWY_NOINLINE void blend_unstored(const Tap& tap, const Mipmap& mipmap, FilteredTexels& average) {
    Mipmap::Quad quads[kLanes];
    mipmap.read_quads(tap.texel, quads);
    blend(tap, fetch_four_words(quads, kLaneNumbers),
          fetch_four_words(quads, kLaneNumbers, 2 * sizeof(Texel)), average);
  }

  Tap taps_[kCapacity];
  std::span<const Mipmap* const> mipmaps_;
  FilteredTexels* averages_;
  std::ptrdiff_t count_ = 0;
};

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
