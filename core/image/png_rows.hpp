#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image/png.hpp"

/// The inner loops of the PNG reader and writer. Memory bounds them, so the 16-byte vectors that every x86-64
/// and AArch64 processor has are enough, and nothing is chosen at run time.
namespace tessera {

/// Room that the caller leaves after a row, where a function says so.
inline constexpr std::size_t kRowSlack = 16;

/// PNG's "up" filter: each byte less the one above it.
void filter_up(const std::uint8_t* row, const std::uint8_t* above, std::size_t bytes, std::uint8_t* out);

/// The same from RGBA rows into an RGB row, which needs slack.
void filter_up_without_alpha(const std::uint8_t* row, const std::uint8_t* above, std::size_t pixels,
                             std::uint8_t* out);

/// Undoes a filter. A pixel has 1 to 4 bytes. The three rows are distinct, and all need slack.
void unfilter(PngFilter filter, const std::uint8_t* filtered, const std::uint8_t* above, std::size_t bytes,
              std::size_t pixel_bytes, std::uint8_t* out);

/// Undoes the Paeth filter of two or four rows, one under the other, in little more than the time of one.
void unfilter_paeth_rows(std::span<const std::uint8_t* const> filtered, const std::uint8_t* above,
                         std::size_t bytes, std::size_t pixel_bytes, std::span<std::uint8_t* const> out);

/// `rgb` needs slack.
void add_full_alpha(const std::uint8_t* rgb, std::size_t pixels, std::uint8_t* rgba);

bool every_alpha_is_full(const std::uint8_t* rgba, std::size_t pixels);

}  // namespace tessera
