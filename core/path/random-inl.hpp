#if defined(TESSERA_PATH_RANDOM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_RANDOM_INL
#undef TESSERA_PATH_RANDOM_INL
#else
#define TESSERA_PATH_RANDOM_INL
#endif

// Random numbers that depend only on the pixel, the subframe and what they are for, so on no order of work.
// They are Owen-scrambled Sobol points (Burley, "Practical Hash-based Owen Scrambling"), numbered along a
// Morton curve over the picture (Ahmed and Wonka, "Screen-space Blue-noise Diffusion of Monte Carlo Sampling
// Error"). The samples of neighbouring pixels then fill each other's gaps, which is what a denoiser averages.

#include <bit>

#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

using WordTag = hn::ScalableTag<std::uint32_t>;
using Words = hn::Vec<WordTag>;

HWY_INLINE Words words(std::uint32_t value) { return hn::Set(WordTag(), value); }

template <int kShift>
HWY_INLINE Words swap_bits(Words x, std::uint32_t low) {
  return (hn::ShiftRight<kShift>(x) & words(low)) | hn::ShiftLeft<kShift>(x & words(low));
}

HWY_INLINE Words reversed(Words x) {
  return swap_bits<16>(
      swap_bits<8>(swap_bits<4>(swap_bits<2>(swap_bits<1>(x, 0x55555555), 0x33333333), 0x0f0f0f0f),
                   0x00ff00ff),
      0xffff);
}

/// Each bit changes by those below it alone, which is Owen's scramble of a number whose bits are reversed.
HWY_INLINE Words scrambled(Words x, std::uint32_t seed) {
  x = x + words(seed);
  for (const std::uint32_t factor : {0x6c50b47cU, 0xb82f1e52U, 0xc7afe638U, 0x8d22f6e6U})
    x = x ^ (x * words(factor));
  return x;
}

/// Sobol's second coordinate, with its bits reversed. Its matrix is Pascal's triangle modulo 2.
HWY_INLINE Words second_sobol(Words x) {
  x = x ^ (hn::ShiftRight<1>(x) & words(0x55555555));
  x = x ^ (hn::ShiftRight<2>(x) & words(0x33333333));
  x = x ^ (hn::ShiftRight<4>(x) & words(0x0f0f0f0f));
  x = x ^ (hn::ShiftRight<8>(x) & words(0x00ff00ff));
  return x ^ hn::ShiftRight<16>(x);
}

/// Nine bits, with a gap after each.
HWY_INLINE Words spread_bits(Ints value) {
  Words x = hn::BitCast(WordTag(), value & 511);
  x = (x | hn::ShiftLeft<8>(x)) & words(0x00ff00ff);
  x = (x | hn::ShiftLeft<4>(x)) & words(0x0f0f0f0f);
  x = (x | hn::ShiftLeft<2>(x)) & words(0x33333333);
  return (x | hn::ShiftLeft<1>(x)) & words(0x55555555);
}

inline std::uint32_t mixed_bits(std::uint32_t x) {
  x = (x ^ (x >> 16)) * 0x7feb352dU;
  x = (x ^ (x >> 15)) * 0x846ca68bU;
  return x ^ (x >> 16);
}

/// What a pair of numbers is for. Each sky and lamp adds its index.
enum Use : std::uint32_t {
  kForDiffuse,
  kForGlossy,
  kForGlass,
  kForChoices,
  kForRoulette,
  kForEmitters,
  kForPortals,
  kForGround = 10,
  kForSkies = 16,
  kForLamps = 1024
};

struct Random {
  /// The point's number, with its bits reversed.
  Words key;
  std::uint32_t step;

  /// From 0 up to but not 1.
  HWY_INLINE Floats2 pair(std::uint32_t use) const {
    const std::uint32_t seed = mixed_bits(step * 4096 + use + 1);
    const Words index = reversed(scrambled(key, seed));
    const auto fraction = [](Words bits) HWY_ATTR {
      return to_floats(hn::BitCast(IntTag(), hn::ShiftRight<8>(reversed(bits)))) * 0x1p-24F;
    };
    return {fraction(scrambled(index, mixed_bits(seed + 1))),
            fraction(scrambled(second_sobol(index), mixed_bits(seed + 2)))};
  }
};

/// `x` and `y` are in the whole picture.
HWY_INLINE Random random_at(Ints x, Ints y, int subframe, int subframes, int step) {
  const Words morton = spread_bits(x) | hn::ShiftLeft<1>(spread_bits(y));
  const std::uint32_t group = std::bit_ceil(static_cast<std::uint32_t>(subframes));
  const Words index = (morton + words((subframe / group) << 18)) * words(group) + words(subframe % group);
  return {reversed(index), static_cast<std::uint32_t>(step)};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
