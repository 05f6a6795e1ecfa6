#if defined(TESSERA_SHADE_TAPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_TAPS_INL
#undef TESSERA_SHADE_TAPS_INL
#else
#define TESSERA_SHADE_TAPS_INL
#endif

// Bilinear reads from a mipmap, and their weighted averages. Every filter is made of these.
// Addresses are queued first and fetched afterwards, so that many cache misses are under way at once.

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

class TapQueue {
 public:
  HWY_INLINE explicit TapQueue(const Texel* texels) : texels_(texels) {}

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
  }

  HWY_NOINLINE void flush() {
    const Texel* const texels = texels_;
    for (const Tap* tap = taps_; tap < taps_ + count_; ++tap) {
      const Floats4 upper = fetch_four_words(texels, tap->texel);
      const Floats4 lower = fetch_four_words(texels, tap->texel, Mipmap::kRowStep * sizeof(Texel));
      const Ints down = load(tap->down);
      const Texels left =
          lerp_texels({bits_of(upper.x), bits_of(upper.y)}, {bits_of(lower.x), bits_of(lower.y)}, down);
      const Texels right =
          lerp_texels({bits_of(upper.z), bits_of(upper.w)}, {bits_of(lower.z), bits_of(lower.w)}, down);
      Texels mean = lerp_texels(left, right, load(tap->across));
      if (!tap->is_first) mean = lerp_texels(average(tap->fragment), mean, load(tap->share));
      store(red_green_ + tap->fragment, mean.red_green);
      store(blue_alpha_ + tap->fragment, mean.blue_alpha);
    }
    count_ = 0;
  }

  /// Complete after `flush`.
  HWY_INLINE Texels average(int fragment) const {
    return {load(red_green_ + fragment), load(blue_alpha_ + fragment)};
  }

 private:
  static constexpr std::ptrdiff_t kCapacity = 512 / kLanes;

  Tap taps_[kCapacity];
  alignas(64) IntRow red_green_;
  alignas(64) IntRow blue_alpha_;
  const Texel* texels_;
  std::ptrdiff_t count_ = 0;
};

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
