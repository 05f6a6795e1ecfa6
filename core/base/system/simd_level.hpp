#pragma once

#include <string_view>
#include <vector>

namespace tessera {

/// A set of vector instructions. Every level gives the same pixels.
enum class SimdLevel { kPortable, kSse4, kAvx2, kAvx512, kNeon, kWasm };

/// The most floats that a vector holds at any level. Arrays that kernels work on have this much to spare.
inline constexpr int kMaxLanes = 16;

/// The levels that this CPU has, best first.
std::vector<SimdLevel> supported_simd_levels();

inline SimdLevel best_simd_level() { return supported_simd_levels().front(); }

inline bool uses_avx2(SimdLevel level) { return level == SimdLevel::kAvx2 || level == SimdLevel::kAvx512; }

std::string_view simd_level_name(SimdLevel level);

/// Throws an `Error` if there is no such level or this CPU lacks it.
SimdLevel parse_simd_level(std::string_view name);

}  // namespace tessera
