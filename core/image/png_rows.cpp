#include "core/image/png_rows.hpp"

#include <bit>
#include <cstring>

namespace tessera {
namespace {

static_assert(std::endian::native == std::endian::little);

using U8x16 = std::uint8_t __attribute__((vector_size(16)));
using U64x2 = std::uint64_t __attribute__((vector_size(16)));

/// The colours of two neighbouring RGB pixels in a 64-bit word, and the alphas of two RGBA pixels.
constexpr std::uint64_t kFirstRgb = 0x0000'0000'00ff'ffff;
constexpr std::uint64_t kSecondRgb = 0x0000'ffff'ff00'0000;
constexpr std::uint64_t kBothAlphas = 0xff00'0000'ff00'0000;

template <class T>
T load_unaligned(const std::uint8_t* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void store_unaligned(T value, std::uint8_t* to) {
  std::memcpy(to, &value, sizeof value);
}

}  // namespace

void filter_up(const std::uint8_t* row, const std::uint8_t* above, std::size_t bytes, std::uint8_t* out) {
  std::size_t i = 0;
  for (; i + 16 <= bytes; i += 16) {
    store_unaligned(load_unaligned<U8x16>(row + i) - load_unaligned<U8x16>(above + i), out + i);
  }
  for (; i < bytes; ++i) out[i] = row[i] - above[i];
}

void filter_up_without_alpha(const std::uint8_t* row, const std::uint8_t* above, std::size_t pixels,
                             std::uint8_t* out) {
  std::size_t x = 0;
  for (; x + 4 <= pixels; x += 4) {
    const auto pairs = U64x2(load_unaligned<U8x16>(row + 4 * x) - load_unaligned<U8x16>(above + 4 * x));
    const U64x2 packed = (pairs & kFirstRgb) | ((pairs >> 8) & kSecondRgb);
    store_unaligned(packed[0], out + 3 * x);
    store_unaligned(packed[1], out + 3 * x + 6);
  }
  for (; x < pixels; ++x) filter_up(row + 4 * x, above + 4 * x, 3, out + 3 * x);
}

bool every_alpha_is_full(const std::uint8_t* rgba, std::size_t pixels) {
  U64x2 common{kBothAlphas, kBothAlphas};
  std::size_t x = 0;
  for (; x + 4 <= pixels; x += 4) common &= load_unaligned<U64x2>(rgba + 4 * x);
  for (; x < pixels; ++x) {
    if (rgba[4 * x + 3] != 255) return false;
  }
  return (common[0] & common[1]) == kBothAlphas;
}

}  // namespace tessera
