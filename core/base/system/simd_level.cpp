#include "core/base/system/simd_level.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <string>

#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

struct LevelEntry {
  SimdLevel level;
  std::string_view name;
};

constexpr std::array<LevelEntry, 6> kLevels{{{SimdLevel::kAvx512, "avx512"},
                                             {SimdLevel::kAvx2, "avx2"},
                                             {SimdLevel::kSse4, "sse4"},
                                             {SimdLevel::kNeon, "neon"},
                                             {SimdLevel::kWasm, "wasm"},
                                             {SimdLevel::kPortable, "portable"}}};

}  // namespace

std::vector<SimdLevel> supported_simd_levels() {
  // Highway can tell this too, but merely loading its library takes 2 ms, to calibrate a timer.
  std::vector<SimdLevel> levels{SimdLevel::kPortable};
#if defined(TESSERA_PORTABLE_ONLY)
#elif defined(__x86_64__) && defined(TESSERA_NO_SSE4_OR_AVX512)
  if (__builtin_cpu_supports("avx2")) levels.insert(levels.begin(), SimdLevel::kAvx2);
#elif defined(__x86_64__)
  if (!(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
        __builtin_cpu_supports("aes")))
    return levels;
  levels.insert(levels.begin(), SimdLevel::kSse4);
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma")))
    return levels;
  levels.insert(levels.begin(), SimdLevel::kAvx2);
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    levels.insert(levels.begin(), SimdLevel::kAvx512);
  }
#elif defined(__aarch64__)
  levels.insert(levels.begin(), SimdLevel::kNeon);
#elif defined(__wasm_simd128__)
  levels.insert(levels.begin(), SimdLevel::kWasm);
#endif
  return levels;
}

std::string_view simd_level_name(SimdLevel level) {
  return std::find_if(kLevels.begin(), kLevels.end(), [&](const auto& entry) { return entry.level == level; })
      ->name;
}

SimdLevel parse_simd_level(std::string_view name) {
  const std::string wanted = lower_case(name);
  std::vector<std::string_view> names;
  for (const SimdLevel level : supported_simd_levels()) {
    if (simd_level_name(level) == wanted) return level;
    names.push_back(simd_level_name(level));
  }
  const bool known =
      std::any_of(kLevels.begin(), kLevels.end(), [&](const auto& entry) { return entry.name == wanted; });
  throw Error("--simd", fmt::format("{} \"{}\"; choose from {}", known ? "this CPU lacks" : "unknown level",
                                    name, fmt::join(names, ", ")));
}

}  // namespace tessera
