#pragma once

#include <cstdint>
#include <span>

#include "core/compare/leeway.hpp"

namespace tessera {

/// What a comparison makes of one pixel. As wide as a pixel, so that loops over both vectorise.
enum Mark : std::int32_t {
  kUnchanged,
  kExcused,
  kDifferent,
  kUnsure,  ///< Changed by more than the tolerance, and in need of a closer look.
};

/// Few enough that their squared errors add up within 32 bits.
inline constexpr int kMostScreened = 256;

struct Screening {
  /// In 8-bit levels.
  int squared_error = 0;
  int largest_error = 0;
};

/// Marks a run of 8-bit RGBA pixels, several at a time and with no branch. It leaves `kUnsure` those that
/// need their neighbours or double precision, so the verdicts are those of perception.hpp.
Screening screen_pixels(const std::uint8_t* expected, const std::uint8_t* actual, const Leeway& leeway,
                        std::span<std::int32_t, kMostScreened> marks, int count);

}  // namespace tessera
