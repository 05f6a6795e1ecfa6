#include "core/image/mipmap.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

#include "core/image/color.hpp"

namespace tessera {
namespace {

/// A texel as one number, and two as a vector.
using Packed = std::uint64_t;
using TexelPair = std::uint16_t __attribute__((vector_size(16)));
/// For red, green and blue, what each byte adds to an opaque texel.
using TexelTable = std::array<std::array<Packed, 256>, 3>;
constexpr Packed kInEachChannel = 0x0001000100010001;
static_assert(std::endian::native == std::endian::little);

const TexelTable& texel_table(bool srgb) {
  static const std::array<TexelTable, 2> tables = [] {
    std::array<TexelTable, 2> made{};
    for (int byte = 0; byte < 256; ++byte) {
      for (const bool is_srgb : {false, true}) {
        const Packed value = std::lround((is_srgb ? srgb_to_linear(byte / 255.0) : byte / 255.0) * kTexelOne);
        made[is_srgb][0][byte] = value | Packed{kTexelOne} << 48;
        made[is_srgb][1][byte] = value << 16;
        made[is_srgb][2][byte] = value << 32;
      }
    }
    return made;
  }();
  return tables[srgb];
}

TexelPair load_pair(const Texel* texels) {
  TexelPair pair;
  std::memcpy(&pair, texels, sizeof pair);
  return pair;
}

void store_pair(TexelPair pair, Texel* texels) { std::memcpy(texels, &pair, sizeof pair); }

void bytes_to_texels(const std::uint8_t* rgba, int width, const TexelCoding& coding, Texel* row) {
  const TexelTable& table = texel_table(!coding.is_data());
  if (coding.kind == TexelCoding::kAlphaData) {
    for (int x = 0; x < width; ++x)
      row[x] = std::bit_cast<Texel>((table[1][rgba[4 * x + 3]] >> 16) * kInEachChannel);
    return;
  }
  int done = 0;
  for (; coding.kind == TexelCoding::kData && done + 4 <= width; done += 4) {
    // The table's numbers, which are 257 / 2 times the byte.
    using Bytes = std::uint8_t __attribute__((vector_size(16)));
    constexpr TexelPair kOpaque{0, 0, 0, kTexelOne, 0, 0, 0, kTexelOne};
    Bytes bytes;
    std::memcpy(&bytes, rgba + 4 * done, sizeof bytes);
    const Bytes twice[] = {
        __builtin_shufflevector(bytes, bytes, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7),
        __builtin_shufflevector(bytes, bytes, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15)};
    store_pair(std::bit_cast<TexelPair>(twice[0]) >> 1 | kOpaque, row + done);
    store_pair(std::bit_cast<TexelPair>(twice[1]) >> 1 | kOpaque, row + done + 2);
  }
#pragma GCC unroll 4
  for (std::ptrdiff_t x = done; x < width; ++x) {
    const Packed texel = table[0][rgba[4 * x]] | table[1][rgba[4 * x + 1]] | table[2][rgba[4 * x + 2]];
    std::memcpy(row + x, &texel, sizeof texel);
  }
  if (coding.kind != TexelCoding::kColor && coding.kind != TexelCoding::kCutout) return;
  for (int x = 0; x < width; ++x) {
    const int stored = rgba[4 * x + 3];
    const int alpha = coding.kind == TexelCoding::kCutout ? 255 * (stored >= coding.cutoff) : stored;
    if (alpha == 255) continue;
    for (std::int16_t& channel : row[x]) channel = static_cast<std::int16_t>((channel * alpha + 127) / 255);
  }
}

void words_to_texels(const std::uint8_t* high, const std::uint8_t* low, int width, const TexelCoding& coding,
                     Texel* row) {
  static const std::vector<double> linear = [] {
    std::vector<double> made(65536);
    for (int word = 0; word < 65536; ++word) made[word] = srgb_to_linear(word / 65535.0);
    return made;
  }();
  for (int x = 0; x < width; ++x) {
    const auto word = [&](int c) { return high[4 * x + c] << 8 | low[4 * x + c]; };
    const double alpha = coding.kind == TexelCoding::kColor ? word(3) / 65535.0 : 1;
    for (int c = 0; c < 4; ++c) {
      const double steps = std::min((c < 3 ? linear[word(c)] : 1) * alpha, 1.0) * kTexelOne;
      row[x][c] = static_cast<std::int16_t>(
          coding.bits == TexelCoding::kRounded ? steps : (steps - std::floor(steps)) * kTexelOne + 0.5);
    }
  }
}

/// The usual case of `average_odd_row`, in which each texel covers exactly two by two.
void average_even_row(const Texel* upper, const Texel* lower, int width, Texel* row) {
  for (; width >= 2; width -= 2, upper += 4, lower += 4, row += 2) {
    const TexelPair first = load_pair(upper) + load_pair(lower);
    const TexelPair second = load_pair(upper + 2) + load_pair(lower + 2);
    const TexelPair left = __builtin_shufflevector(first, second, 0, 1, 2, 3, 8, 9, 10, 11);
    const TexelPair right = __builtin_shufflevector(first, second, 4, 5, 6, 7, 12, 13, 14, 15);
    // (left + right + 2) / 4, in steps that never need a seventeenth bit.
    store_pair(((left & right) + ((left ^ right) >> 1) + 1) >> 1, row);
  }
  for (int c = 0; c < 4 && width == 1; ++c)
    (*row)[c] = static_cast<std::int16_t>((upper[0][c] + upper[1][c] + lower[0][c] + lower[1][c] + 2) >> 2);
}

/// How much of the source texels 2i, 2i + 1 and 2i + 2 lies under texel i of the halved side.
std::array<float, 3> box_weights(int source_size, int i) {
  if (source_size == 1) return {1, 0, 0};
  if (source_size % 2 == 0) return {0.5F, 0.5F, 0};
  const int half = source_size / 2;
  const auto size = static_cast<float>(source_size);
  return {static_cast<float>(half - i) / size, static_cast<float>(half) / size,
          static_cast<float>(i + 1) / size};
}

void average_odd_row(const std::array<Texel*, 3>& rows, const Mipmap::Level& source, int y, int width,
                     Texel* row) {
  const auto source_width = static_cast<int>(source.width);
  const std::array<float, 3> down = box_weights(static_cast<int>(source.height), y);
  const auto column = [&](int x) {
    const auto numbers = [x](const Texel* from) {
      return Float4(from[x][0], from[x][1], from[x][2], from[x][3]);
    };
    return down[0] * numbers(rows[0]) + down[1] * numbers(rows[1]) + down[2] * numbers(rows[2]);
  };
  Float4 left = column(0);
  for (int x = 0; x < width; ++x) {
    const std::array<float, 3> across = box_weights(source_width, x);
    const Float4 right = column(std::min(2 * x + 2, source_width));
    const Float4 mean = across[0] * left + across[1] * column(2 * x + 1) + across[2] * right + 0.5F;
    for (int c = 0; c < 4; ++c) row[x][c] = static_cast<std::int16_t>(mean[c]);
    left = right;
  }
}

/// A row crosses more strips than the processor follows by itself.
void prefetch_below(const Texel* texel) { __builtin_prefetch(texel + 2 * Mipmap::kRowStep); }

bool halves_evenly(const Mipmap::Level& source, const Mipmap::Level& halved) {
  return 2 * halved.width == source.width && 2 * halved.height == source.height;
}

}  // namespace

void Mipmap::derive_texels(int level, int x, int y, int count, Texel* texels) const {
  if (level == 0) {
    const std::size_t at = 4 * (static_cast<std::size_t>(y) * image_.width + x);
    return coding_.bits == TexelCoding::kHighBytes
               ? bytes_to_texels(&image_.rgba[at], count, coding_, texels)
               : words_to_texels(&image_.rgba[at], &image_.low_bytes[at], count, coding_, texels);
  }
  constexpr int kPiece = 256;
  for (int done = 0; done < count; done += kPiece) {
    const int length = std::min(kPiece, count - done);
    Texel rows[2][2 * kPiece];
    for (int k = 0; k < 2; ++k) derive_texels(level - 1, 2 * (x + done), 2 * y + k, 2 * length, rows[k]);
    average_even_row(rows[0], rows[1], length, texels + done);
  }
}

Mipmap::Quad Mipmap::derive_quad(int level, std::int32_t index) const {
  const Level& layout = levels_[level];
  const auto width = static_cast<int>(layout.width);
  const auto height = static_cast<int>(layout.height);
  const auto [strip, in_strip] = std::div(index - layout.start, layout.strip_jump + kStripWidth);
  const int right = strip * kStripWidth + in_strip % kRowStep;
  const int bottom = in_strip / kRowStep;
  Quad quad;
  for (int k = 0; k < 2; ++k) {
    const int y = (bottom - 1 + k + height) % height;
    if (right > 0 && right < width) {
      derive_texels(level, right - 1, y, 2, &quad[2 * k]);
    } else {
      derive_texels(level, width - 1, y, 1, &quad[2 * k]);
      derive_texels(level, 0, y, 1, &quad[2 * k + 1]);
    }
  }
  return quad;
}

void Mipmap::read_quads(std::span<const std::int32_t> indices, Quad* quads) const {
  // Deriving this many takes about a tenth of the time of storing the full-size level.
  const std::int64_t worth_storing = static_cast<std::int64_t>(levels_[0].width * levels_[0].height) / 128;
  std::array<int, kMostDerivedLevels + 1> derived{};
  for (const std::int32_t index : indices) {
    int level = 0;
    while (level < last_derived_ && index >= levels_[level + 1].start) ++level;
    if (level == last_derived_ && index < first_stored()) store_from(level);
    if (index < first_stored()) {
      *quads++ = derive_quad(level, index);
      ++derived[level];
    } else {
      *quads++ = {texels_[index], texels_[index + 1], texels_[index + kRowStep],
                  texels_[index + kRowStep + 1]};
    }
  }
  for (int level = 0; level < last_derived_; ++level) {
    if (derived[level] > 0 && (derived_quads_[level] += derived[level]) > worth_storing) store_from(level);
  }
}

void Mipmap::read_row(int level, int y, Texel* row) const {
  const auto width = static_cast<int>(levels_[level].width);
  for (int x = 0; x <= width; x += kStripWidth) {
    const Texel* from = &texels_[levels_[level].index(x, y + 1) + 1];
    prefetch_below(from);
    std::memcpy(row + x, from, kStripWidth * sizeof(Texel));
  }
}

template <class MakeRow>
void Mipmap::fill_level(int level, const MakeRow& make_row) const {
  const Level& layout = levels_[level];
  const auto width = static_cast<int>(layout.width);
  const auto height = static_cast<int>(layout.height);
  const auto rows_per_task = 1 + std::size_t{65536} / width;
  tbb::parallel_for(
      tbb::blocked_range<int>(0, height, rows_per_task), [&](const tbb::blocked_range<int>& rows) {
        const std::size_t room = 2 * static_cast<std::size_t>(width + kRowStep);
        std::vector<Texel> bordered(4 * room);
        const auto write = [&](int y) {
          for (int x = 0; x <= width; x += kStripWidth) {
            Texel* to = &texels_[layout.index(x, y)];
            prefetch_below(to);
            std::memcpy(to, &bordered[x], kRowStep * sizeof(Texel));
          }
        };
        for (int y = rows.begin(); y < rows.end(); ++y) {
          make_row(y, &bordered[1], std::array{&bordered[room], &bordered[2 * room], &bordered[3 * room]});
          bordered[0] = bordered[width];
          bordered[width + 1] = bordered[1];
          write(y + 1);
          if (y == 0) write(height + 1);
          if (y == height - 1) write(0);
        }
      });
}

void Mipmap::halve_into(int level) const {
  const Level& source = levels_[level - 1];
  const bool even = halves_evenly(source, levels_[level]);
  const auto width = static_cast<int>(levels_[level].width);
  fill_level(level, [&](int y, Texel* texels, const std::array<Texel*, 3>& rows) {
    for (int k = 0; k < (even ? 2 : 3); ++k)
      read_row(level - 1, std::min(2 * y + k, static_cast<int>(source.height)), rows[k]);
    if (even) {
      average_even_row(rows[0], rows[1], width, texels);
    } else {
      average_odd_row(rows, source, y, width, texels);
    }
  });
}

void Mipmap::store_from(int level) const {
  const int first = std::min(level, last_derived_);
  fills_[first].run([&] {
    fill_level(first, [&](int y, Texel* texels, const std::array<Texel*, 3>&) {
      derive_texels(first, 0, y, static_cast<int>(levels_[first].width), texels);
    });
  });
  for (int next = first + 1; next < level_count_; ++next) fills_[next].run([&] { halve_into(next); });
  // Another thread may have stored a finer level meanwhile.
  std::int32_t before = first_stored();
  while (levels_[first].start < before &&
         !first_stored_.compare_exchange_weak(before, levels_[first].start)) {
  }
}

Mipmap::Mipmap(const Image& image, const TexelCoding& coding) : image_(image), coding_(coding) {
  std::int32_t total = 0;
  for (int width = image.width, height = image.height;;
       width = std::max(width / 2, 1), height = std::max(height / 2, 1)) {
    const int strip_size = (height + 2) * kRowStep;
    levels_[level_count_++] = {static_cast<float>(width), static_cast<float>(height),
                               strip_size - kStripWidth, total};
    total += (width / kStripWidth + 1) * strip_size;
    if (!coding.minified || (width == 1 && height == 1)) break;
  }
  levels_[level_count_] = levels_[level_count_ - 1];
  while (last_derived_ < kMostDerivedLevels &&
         halves_evenly(levels_[last_derived_], levels_[last_derived_ + 1]))
    ++last_derived_;
  texels_ = Buffer<Texel>(total);
  first_stored_ = total;
}

}  // namespace tessera
