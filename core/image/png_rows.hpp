#pragma once

#include <cstddef>
#include <cstdint>

/// Inner loops over rows of bytes. Memory bounds them, so the 16-byte vectors that every x86-64
/// and AArch64 processor has are enough, and nothing is chosen at run time.
namespace tessera {

/// Room that the caller leaves after a row, where a function says so.
inline constexpr std::size_t kRowSlack = 16;

/// PNG's "up" filter: each byte less the one above it.
void filter_up(const std::uint8_t* row, const std::uint8_t* above, std::size_t bytes, std::uint8_t* out);

/// The same from RGBA rows into an RGB row, which needs slack.
void filter_up_without_alpha(const std::uint8_t* row, const std::uint8_t* above, std::size_t pixels,
                             std::uint8_t* out);

bool every_alpha_is_full(const std::uint8_t* rgba, std::size_t pixels);

}  // namespace tessera
