#if defined(TESSERA_SIMD_VECTOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SIMD_VECTOR_INL
#undef TESSERA_SIMD_VECTOR_INL
#else
#define TESSERA_SIMD_VECTOR_INL
#endif

// The vocabulary of the kernels. A file named *-inl.hpp is compiled once for each vector level, which is what
// its unusual include guard is for. Everything here gives the same bits at every level.

#include <hwy/highway.h>

#include <bit>
#include <cstdint>

#include "core/base/system/simd_level.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::ScalableTag<std::int32_t>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
using Mask = hn::Mask<FloatTag>;

constexpr int kLanes = hn::MaxLanes(FloatTag());
static_assert(kLanes <= kMaxLanes);

constexpr SimdLevel kCompiledLevel = HWY_TARGET == HWY_AVX3   ? SimdLevel::kAvx512
                                     : HWY_TARGET == HWY_AVX2 ? SimdLevel::kAvx2
                                     : HWY_TARGET == HWY_SSE4 ? SimdLevel::kSse4
                                     : HWY_TARGET == HWY_NEON ? SimdLevel::kNeon
                                     : HWY_TARGET == HWY_WASM ? SimdLevel::kWasm
                                                              : SimdLevel::kPortable;

HWY_INLINE Floats splat(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Ints splat(std::int32_t value) { return hn::Set(IntTag(), value); }
HWY_INLINE Floats load(const float* from) { return hn::LoadU(FloatTag(), from); }
HWY_INLINE Ints load(const std::int32_t* from) { return hn::LoadU(IntTag(), from); }
HWY_INLINE void store(float* to, Floats value) { hn::StoreU(value, FloatTag(), to); }
HWY_INLINE void store(std::int32_t* to, Ints value) { hn::StoreU(value, IntTag(), to); }

alignas(64) constexpr std::int32_t kLaneNumbers[kMaxLanes] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                              8, 9, 10, 11, 12, 13, 14, 15};
HWY_INLINE Ints lane_numbers() { return load(kLaneNumbers); }

HWY_INLINE Floats operator+(Floats a, float b) { return a + splat(b); }
HWY_INLINE Floats operator-(Floats a, float b) { return a - splat(b); }
HWY_INLINE Floats operator*(Floats a, float b) { return a * splat(b); }
HWY_INLINE Floats operator+(float a, Floats b) { return splat(a) + b; }
HWY_INLINE Floats operator-(float a, Floats b) { return splat(a) - b; }
HWY_INLINE Floats operator*(float a, Floats b) { return splat(a) * b; }
HWY_INLINE Floats operator/(float a, Floats b) { return splat(a) / b; }
HWY_INLINE Floats operator-(Floats a) { return hn::Neg(a); }
HWY_INLINE Mask operator<(Floats a, float b) { return a < splat(b); }
HWY_INLINE Mask operator>(Floats a, float b) { return a > splat(b); }
HWY_INLINE Mask operator<=(Floats a, float b) { return a <= splat(b); }
HWY_INLINE Mask operator>=(Floats a, float b) { return a >= splat(b); }
HWY_INLINE Ints operator+(Ints a, std::int32_t b) { return a + splat(b); }
HWY_INLINE Ints operator-(Ints a, std::int32_t b) { return a - splat(b); }
HWY_INLINE Ints operator*(Ints a, std::int32_t b) { return a * splat(b); }
HWY_INLINE Ints operator&(Ints a, std::int32_t b) { return a & splat(b); }

HWY_INLINE Mask less(Ints a, Ints b) { return hn::RebindMask(FloatTag(), a < b); }
HWY_INLINE Mask equal(Ints a, Ints b) { return hn::RebindMask(FloatTag(), a == b); }
HWY_INLINE Mask operator&(Mask a, Mask b) { return hn::And(a, b); }
HWY_INLINE Mask operator|(Mask a, Mask b) { return hn::Or(a, b); }
HWY_INLINE Mask operator!(Mask a) { return hn::Not(a); }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(FloatTag(), mask); }
HWY_INLINE bool all(Mask mask) { return hn::AllTrue(FloatTag(), mask); }
/// The first `count` lanes, for any `count`.
HWY_INLINE Mask first_lanes(int count) { return less(lane_numbers(), splat(count)); }

/// Bit i is lane i.
HWY_INLINE unsigned lane_bits(Mask mask) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(FloatTag(), mask, bytes);
  return bytes[0] | (kLanes > 8 ? bytes[1] << 8 : 0);
}

HWY_INLINE Floats select(Mask mask, Floats yes, Floats no) { return hn::IfThenElse(mask, yes, no); }
HWY_INLINE Ints select(Mask mask, Ints yes, Ints no) {
  return hn::IfThenElse(hn::RebindMask(IntTag(), mask), yes, no);
}
HWY_INLINE Floats zero_unless(Mask mask, Floats value) { return hn::IfThenElseZero(mask, value); }
HWY_INLINE Ints zero_unless(Mask mask, Ints value) {
  return hn::IfThenElseZero(hn::RebindMask(IntTag(), mask), value);
}

/// Instruction sets disagree about NaN in a maximum, but all return the second operand if the first is NaN.
/// So these are also the way to be rid of NaN.
HWY_INLINE Floats at_least(Floats value, float low) { return hn::Max(value, splat(low)); }
HWY_INLINE Floats at_most(Floats value, float high) { return hn::Min(value, splat(high)); }
HWY_INLINE Floats clamp(Floats value, float low, float high) { return at_most(at_least(value, low), high); }

HWY_INLINE Floats lerp(Floats a, Floats b, Floats t) { return a + (b - a) * t; }

HWY_INLINE Ints bits_of(Floats value) { return hn::BitCast(IntTag(), value); }
HWY_INLINE Floats from_bits(Ints bits) { return hn::BitCast(FloatTag(), bits); }
HWY_INLINE Floats to_floats(Ints value) { return hn::ConvertTo(FloatTag(), value); }
/// For values that fit 32 bits.
HWY_INLINE Ints floor_to_ints(Floats value) { return hn::ConvertTo(IntTag(), hn::Floor(value)); }

/// Adding this to a value from 0 to 2²³ leaves the nearest whole number in the low 23 bits of the float.
constexpr float kRounder = 0x1p23F;
HWY_INLINE Ints round_to_ints(Floats value) { return bits_of(value + kRounder) & 0x7fffff; }

HWY_INLINE std::int32_t largest_lane(Ints value) { return hn::GetLane(hn::MaxOfLanes(IntTag(), value)); }

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
