#include "core/simd/level.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <string>

#include "tessera/error.hpp"

namespace tessera {
namespace {

struct LevelEntry {
  SimdLevel level;
  std::string_view name;
  std::int64_t highway_target;
};

constexpr std::array<LevelEntry, 5> kLevels{{{SimdLevel::kAvx512, "avx512", HWY_AVX3},
                                             {SimdLevel::kAvx2, "avx2", HWY_AVX2},
                                             {SimdLevel::kSse4, "sse4", HWY_SSE4},
                                             {SimdLevel::kNeon, "neon", HWY_NEON},
                                             {SimdLevel::kPortable, "portable", HWY_SCALAR}}};

}  // namespace

std::vector<SimdLevel> supported_simd_levels() {
  // Asking the CPU is slow in a virtual machine, so it is done once.
  static const std::int64_t usable = (hwy::SupportedTargets() & HWY_TARGETS) | HWY_SCALAR;
  std::vector<SimdLevel> levels;
  for (const LevelEntry& entry : kLevels) {
    if (usable & entry.highway_target) levels.push_back(entry.level);
  }
  return levels;
}

std::string_view simd_level_name(SimdLevel level) {
  return std::find_if(kLevels.begin(), kLevels.end(), [&](const auto& entry) { return entry.level == level; })
      ->name;
}

SimdLevel parse_simd_level(std::string_view name) {
  std::string wanted(name);
  for (char& letter : wanted) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  std::vector<std::string_view> names;
  for (const SimdLevel level : supported_simd_levels()) {
    if (simd_level_name(level) == wanted) return level;
    names.push_back(simd_level_name(level));
  }
  const bool known =
      std::any_of(kLevels.begin(), kLevels.end(), [&](const auto& entry) { return entry.name == wanted; });
  throw Error("--simd", fmt::format("{} \"{}\"; choose from {}", known ? "this CPU lacks" : "unknown level", name,
                                    fmt::join(names, ", ")));
}

}  // namespace tessera
