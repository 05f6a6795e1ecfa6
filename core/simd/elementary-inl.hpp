#if defined(TESSERA_SIMD_ELEMENTARY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SIMD_ELEMENTARY_INL
#undef TESSERA_SIMD_ELEMENTARY_INL
#else
#define TESSERA_SIMD_ELEMENTARY_INL
#endif

// Powers and angles from polynomials, so that they are the same on every machine.

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The coefficients run from the constant term up.
template <class... Rest>
HWY_INLINE Floats polynomial(Floats x, float constant, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return splat(constant);
  } else {
    return constant + x * polynomial(x, rest...);
  }
}

/// For positive, normal `x`. The error is under 3e-6 plus one ulp of the result, and vanishes at powers of
/// two.
HWY_INLINE Floats log2_of(Floats x) {
  const Floats exponent = to_floats(hn::ShiftRight<23>(bits_of(x)) - 127);
  const Floats m = to_floats(bits_of(x) & 0x7fffff) * 0x1p-23F;
  return exponent + m +
         m * (1.0F - m) * polynomial(m, 0.44254494F, -0.27560029F, 0.1819488F, -0.09595635F, 0.0258414F);
}

/// For `x` from -126 to 127. The relative error is under 5e-6.
HWY_INLINE Floats exp2_of(Floats x) {
  const Floats whole = hn::Floor(x);
  const Floats power = from_bits(hn::ShiftLeft<23>(round_to_ints(whole + 127.0F)));
  return power * polynomial(x - whole, 1.0F, 0.69301878F, 0.24144367F, 0.05195422F, 0.01357907F);
}

/// For `y` >= 0. `x` is clamped to the range from 0 to 1.
HWY_INLINE Floats fraction_to_the_power(Floats x, float y) {
  return exp2_of(clamp(log2_of(clamp(x, 1e-30F, 1)) * y, -60, 0));
}

/// For any `x`. It stays within the range of `exp2_of`.
HWY_INLINE Floats exp_of(Floats x) { return exp2_of(clamp(x * 1.44269504F, -126, 126)); }

constexpr float kPi = 3.14159265F;

/// A turn is 360 degrees. By Taylor's series; for `turns` from -1 to 1 the error is under 1e-6.
HWY_INLINE Floats sine_of_turns(Floats turns) {
  // A triangle wave with the same peaks and zeros.
  const Floats x = (hn::Abs(turns - 0.25F - hn::Floor(turns - 0.25F) - 0.5F) - 0.25F) * (2 * kPi);
  return x * polynomial(x * x, 1.0F, -1 / 6.0F, 1 / 120.0F, -1 / 5040.0F, 1 / 362880.0F, -1 / 39916800.0F);
}

HWY_INLINE Floats cosine_of_turns(Floats turns) { return sine_of_turns(turns + 0.25F); }

/// atan2, from -0.5 to 0.5 turns, with an error under 2e-7. Abramowitz and Stegun, 4.4.49.
HWY_INLINE Floats turns_of(Floats y, Floats x) {
  const Floats across = at_least(hn::Abs(x), 1e-30F);
  const Floats up = at_least(hn::Abs(y), 0);
  const Floats ratio = hn::Min(across, up) / hn::Max(across, up);
  Floats turns = ratio * (0.5F / kPi) *
                 polynomial(ratio * ratio, 1.0F, -0.33333145F, 0.19993551F, -0.14208899F, 0.10656264F,
                            -0.07528964F, 0.04290961F, -0.01616574F, 0.00286623F);
  turns = select(up > across, 0.25F - turns, turns);
  turns = select(x < 0, 0.5F - turns, turns);
  return select(y < 0, -turns, turns);
}

/// Linear light to sRGB, both from 0 to 1, with an error under 1e-5. NaN becomes 0.
HWY_INLINE Floats srgb_of(Floats linear) {
  const Floats x = clamp(linear, 0, 1);
  return select(x < 0.0031308F, x * 12.92F, 1.055F * fraction_to_the_power(x, 1 / 2.4F) - 0.055F);
}

/// Linear light to a byte of sRGB. Before rounding the error is under 0.09 of a level, so every byte
/// survives the trip to linear light and back. NaN becomes 0.
HWY_INLINE Ints srgb_byte(Floats linear) {
  const Floats x = clamp(linear, 0, 1);
  const Floats curve =
      polynomial(hn::Sqrt(x), -10.22838F, 387.08389F, -357.72853F, 518.11388F, -414.08882F, 131.93042F);
  return round_to_ints(select(x < 0.0031308F, x * (12.92F * 255), curve));
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
