#include "core/image/png_rows.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace tessera {
namespace {

static_assert(std::endian::native == std::endian::little);

using U8x16 = std::uint8_t __attribute__((vector_size(16)));
using I16x8 = std::int16_t __attribute__((vector_size(16)));
using U32x4 = std::uint32_t __attribute__((vector_size(16)));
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

/// The four bytes of each word, one to a lane. Lanes past a pixel's own carry values that the next pixel
/// overwrites.
I16x8 spread_channels(std::uint32_t first, std::uint32_t second) {
  return I16x8(__builtin_shufflevector(U8x16(U32x4{first, second}), U8x16{}, 0, 16, 1, 17, 2, 18, 3, 19, 4,
                                       20, 5, 21, 6, 22, 7, 23));
}

/// The reverse, in the first two words.
U32x4 pack_channels(I16x8 channels) {
  const auto bytes = U8x16(channels);
  return U32x4(
      __builtin_shufflevector(bytes, bytes, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30));
}

I16x8 load_channels(const std::uint8_t* pixel) {
  return spread_channels(load_unaligned<std::uint32_t>(pixel), 0);
}

/// Wraps at 256, which leaves each lane's high byte zero.
I16x8 add_as_bytes(I16x8 a, I16x8 b) { return I16x8(U8x16(a) + U8x16(b)); }

/// Whichever neighbour is nearest to left + above - corner. Comparing 3·corner - left - above with the two
/// others decides the same as the specification's three distances, in fewer steps that wait for `left`.
I16x8 paeth(I16x8 left, I16x8 above, I16x8 corner) {
  const I16x8 pivot = (corner + corner + corner - above) - left;
  const I16x8 low = left < above ? left : above;
  const I16x8 high = left < above ? above : left;
  return pivot > low ? (high > pivot ? corner : low) : high;
}

/// Whole pixels of any size.
constexpr std::size_t kRunBytes = 48;

/// Whether a run has nothing to add, and all around it is one colour. Every filter then predicts that colour.
bool continues_flat(const std::uint8_t* filtered, const std::uint8_t* above, const std::uint8_t* out,
                    std::size_t pixel_bytes) {
  U64x2 changes{};
  for (std::size_t i = 0; i < kRunBytes; i += 16) {
    changes |= load_unaligned<U64x2>(filtered + i) |
               (load_unaligned<U64x2>(above + i) ^ load_unaligned<U64x2>(above + i - pixel_bytes));
  }
  return (changes[0] | changes[1]) == 0 && std::memcmp(out - pixel_bytes, above, pixel_bytes) == 0;
}

/// Each pixel waits for the one to its left, so a vector holds the channels of a single pixel.
template <class Predict>
void unfilter_by_pixel(const std::uint8_t* filtered, const std::uint8_t* above, std::size_t bytes,
                       std::size_t pixel_bytes, std::uint8_t* out, Predict predict) {
  I16x8 left{};
  I16x8 corner{};
  for (std::size_t start = 0; start < bytes; start += kRunBytes) {
    const std::size_t end = std::min(start + kRunBytes, bytes);
    if (start > 0 && end < bytes &&
        continues_flat(filtered + start, above + start, out + start, pixel_bytes)) {
      std::memcpy(out + start, above + start, kRunBytes);
      corner = left;
      continue;
    }
    for (std::size_t i = start; i < end; i += pixel_bytes) {
      const I16x8 up = load_channels(above + i);
      left = add_as_bytes(load_channels(filtered + i), predict(left, up, corner));
      corner = up;
      store_unaligned(pack_channels(left)[0], out + i);
    }
  }
}

/// Undoes the Paeth filter of two rows at once. The lower row runs one pixel behind in the vector's other
/// half, so its "up" is the upper row's "left".
class PaethPair {
 public:
  PaethPair(std::array<const std::uint8_t*, 2> filtered, const std::uint8_t* above, std::size_t pixel_bytes,
            std::array<std::uint8_t*, 2> out)
      : filtered_{filtered[0] + pixel_bytes, filtered[1]},
        above_(above + pixel_bytes),
        out_{out[0] + pixel_bytes, out[1]},
        corner_(load_channels(above)),
        left_(add_as_bytes(load_channels(filtered[0]), corner_)) {
    store_unaligned(pack_channels(left_)[0], out[0]);
  }

  /// `at` is where the lower row's pixel starts.
  [[gnu::always_inline]] void step(std::size_t at) {
    const auto up = I16x8(__builtin_shufflevector(U64x2(load_channels(above_ + at)), U64x2(left_), 0, 2));
    const I16x8 steps = spread_channels(load_unaligned<std::uint32_t>(filtered_[0] + at),
                                        load_unaligned<std::uint32_t>(filtered_[1] + at));
    left_ = add_as_bytes(steps, paeth(left_, up, corner_));
    corner_ = up;
    const U32x4 pixels = pack_channels(left_);
    store_unaligned(pixels[0], out_[0] + at);
    store_unaligned(pixels[1], out_[1] + at);
  }

 private:
  std::array<const std::uint8_t*, 2> filtered_;
  const std::uint8_t* above_;
  std::array<std::uint8_t*, 2> out_;
  I16x8 corner_;
  I16x8 left_;
};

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

void unfilter(PngFilter filter, const std::uint8_t* filtered, const std::uint8_t* above, std::size_t bytes,
              std::size_t pixel_bytes, std::uint8_t* out) {
  const auto by_pixel = [&](auto predict) {
    unfilter_by_pixel(filtered, above, bytes, pixel_bytes, out, predict);
  };
  switch (filter) {
    case PngFilter::kNone:
      std::memcpy(out, filtered, bytes);
      break;
    case PngFilter::kSub:
      by_pixel([](I16x8 left, I16x8, I16x8) { return left; });
      break;
    case PngFilter::kUp:
      for (std::size_t i = 0; i < bytes; i += 16) {
        store_unaligned(load_unaligned<U8x16>(filtered + i) + load_unaligned<U8x16>(above + i), out + i);
      }
      break;
    case PngFilter::kAverage:
      by_pixel([](I16x8 left, I16x8 up, I16x8) { return (left + up) >> 1; });
      break;
    case PngFilter::kPaeth:
      by_pixel([](I16x8 left, I16x8 up, I16x8 corner) { return paeth(left, up, corner); });
      break;
  }
}

void unfilter_paeth_rows(std::span<const std::uint8_t* const> filtered, const std::uint8_t* above,
                         std::size_t bytes, std::size_t pixel_bytes, std::span<std::uint8_t* const> out) {
  PaethPair upper({filtered[0], filtered[1]}, above, pixel_bytes, {out[0], out[1]});
  // Two pairs keep the processor busy while each waits for its last pixel. The lower one follows at a
  // distance, so that what it reads has reached the cache.
  const std::size_t lead = filtered.size() == 2 ? bytes : std::min(bytes, 64 * pixel_bytes);
  for (std::size_t at = 0; at < lead; at += pixel_bytes) upper.step(at);
  if (filtered.size() == 2) return;
  PaethPair lower({filtered[2], filtered[3]}, out[1], pixel_bytes, {out[2], out[3]});
  for (std::size_t at = lead; at < bytes; at += pixel_bytes) {
    upper.step(at);
    lower.step(at - lead);
  }
  for (std::size_t at = bytes - lead; at < bytes; at += pixel_bytes) lower.step(at);
}

void add_full_alpha(const std::uint8_t* rgb, std::size_t pixels, std::uint8_t* rgba) {
  std::size_t x = 0;
  for (; x + 4 <= pixels; x += 4) {
    const U64x2 pairs{load_unaligned<std::uint64_t>(rgb + 3 * x),
                      load_unaligned<std::uint64_t>(rgb + 3 * x + 6)};
    store_unaligned((pairs & kFirstRgb) | ((pairs & kSecondRgb) << 8) | kBothAlphas, rgba + 4 * x);
  }
  for (; x < pixels; ++x) {
    store_unaligned(load_unaligned<std::uint32_t>(rgb + 3 * x) | 0xff00'0000, rgba + 4 * x);
  }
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
