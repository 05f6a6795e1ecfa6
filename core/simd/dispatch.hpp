#pragma once

#include <array>

#include "core/base/system/simd_level.hpp"

/// Calls the version of `function` that Highway compiled for `level`, which the CPU must have.
/// Unlike Highway's own dispatch it keeps no global choice, so renderers at different levels can coexist.
#define TESSERA_CALL_AT_LEVEL(level, function)                                             \
  (std::array<decltype(HWY_CHOOSE_FALLBACK(function)), 6>{                                 \
      HWY_CHOOSE_FALLBACK(function), HWY_CHOOSE_SSE4(function), HWY_CHOOSE_AVX2(function), \
      HWY_CHOOSE_AVX3(function), HWY_CHOOSE_NEON(function),                                \
      HWY_CHOOSE_WASM(function)}[static_cast<std::size_t>(level)]())
