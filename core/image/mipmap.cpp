#include "core/image/mipmap.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "core/image/color.hpp"

namespace tessera {
namespace {

using TexelTable = std::array<std::int16_t, 256>;

const TexelTable& texel_table(bool srgb) {
  static const std::array<TexelTable, 2> tables = [] {
    std::array<TexelTable, 2> made{};
    for (int byte = 0; byte < 256; ++byte) {
      made[0][byte] = static_cast<std::int16_t>(std::lround(byte / 255.0 * kTexelOne));
      made[1][byte] = static_cast<std::int16_t>(std::lround(srgb_to_linear(byte / 255.0) * kTexelOne));
    }
    return made;
  }();
  return tables[srgb];
}

void bytes_to_texels(const std::uint8_t* rgba, int width, const TexelCoding& coding, Texel* row) {
  if (coding.kind == TexelCoding::kAlphaData) {
    for (int x = 0; x < width; ++x) row[x].fill(texel_table(false)[rgba[4 * x + 3]]);
    return;
  }
  const TexelTable& table = texel_table(coding.kind != TexelCoding::kData);
  const bool has_alpha = coding.kind == TexelCoding::kColor || coding.kind == TexelCoding::kCutout;
  for (int x = 0; x < width; ++x, rgba += 4) {
    row[x] = {table[rgba[0]], table[rgba[1]], table[rgba[2]], kTexelOne};
    if (!has_alpha) continue;
    const int alpha = coding.kind == TexelCoding::kCutout ? 255 * (rgba[3] >= coding.cutoff) : rgba[3];
    if (alpha == 255) continue;
    for (std::int16_t& channel : row[x]) channel = static_cast<std::int16_t>((channel * alpha + 127) / 255);
  }
}

/// The usual case of `average_odd_row`, in which each texel covers exactly two by two.
void average_even_row(const Texel* upper, const Texel* lower, int width, Texel* row) {
  for (int x = 0; x < width; ++x, upper += 2, lower += 2) {
    Texel mean;
    for (int c = 0; c < 4; ++c) {
      mean[c] = static_cast<std::int16_t>((upper[0][c] + upper[1][c] + lower[0][c] + lower[1][c] + 2) >> 2);
    }
    row[x] = mean;
  }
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

}  // namespace

void Mipmap::read_row(int level, int y, Texel* row) const {
  const auto width = static_cast<int>(levels_[level].width);
  for (int x = 0; x <= width; x += kStripWidth) {
    std::memcpy(row + x, &texels_[levels_[level].index(x, y + 1) + 1], kStripWidth * sizeof(Texel));
  }
}

template <class MakeRow>
void Mipmap::fill_level(int level, const MakeRow& make_row) {
  const Level& layout = levels_[level];
  const auto width = static_cast<int>(layout.width);
  const auto height = static_cast<int>(layout.height);
  const auto rows_per_task = 1 + std::size_t{65536} / width;
  tbb::parallel_for(
      tbb::blocked_range<int>(0, height, rows_per_task), [&](const tbb::blocked_range<int>& rows) {
        const std::size_t room = 2 * static_cast<std::size_t>(width + kRowStep);
        std::vector<Texel> bordered(4 * room);
        const auto write = [&](int y) {
          for (int x = 0; x <= width; x += kStripWidth)
            std::memcpy(&texels_[layout.index(x, y)], &bordered[x], kRowStep * sizeof(Texel));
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

Mipmap::Mipmap(const Image& image, const TexelCoding& coding) {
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
  texels_ = Buffer<Texel>(total);

  fill_level(0, [&](int y, Texel* texels, const std::array<Texel*, 3>&) {
    bytes_to_texels(&image.rgba[std::size_t{4} * image.width * y], image.width, coding, texels);
  });
  for (int source = 0; source + 1 < level_count_; ++source) {
    const Level& halved = levels_[source + 1];
    const bool even =
        2 * halved.width == levels_[source].width && 2 * halved.height == levels_[source].height;
    const auto width = static_cast<int>(halved.width);
    fill_level(source + 1, [&](int y, Texel* texels, const std::array<Texel*, 3>& rows) {
      for (int k = 0; k < (even ? 2 : 3); ++k)
        read_row(source, std::min(2 * y + k, static_cast<int>(levels_[source].height)), rows[k]);
      if (even) {
        average_even_row(rows[0], rows[1], width, texels);
      } else {
        average_odd_row(rows, levels_[source], y, width, texels);
      }
    });
  }
}

}  // namespace tessera
