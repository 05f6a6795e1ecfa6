#pragma once

#include <array>
#include <cstdint>

#include "core/base/buffer.hpp"
#include "tessera/image.hpp"

namespace tessera {

/// Red, green, blue and alpha in linear light, premultiplied. `kTexelOne` stands for 1, which leaves a bit
/// for the sign of a difference.
using Texel = std::array<std::int16_t, 4>;
inline constexpr int kTexelOne = 32767;

/// How an image's bytes become texels.
struct TexelCoding {
  enum Kind {
    kColor,
    kOpaqueColor,  ///< Alpha is ignored.
    kData,         ///< Alpha is ignored, and the other bytes are plain numbers rather than sRGB.
    kCutout,       ///< Alpha becomes 1 from `cutoff` up and 0 below, so that averages are shares of area.
  };
  Kind kind = kColor;
  /// If false, only the full-size level is made.
  bool minified = true;
  /// An alpha from 0 to 256.
  int cutoff = 0;
};

/// An image at full size and at every halving, each the box average of the one before.
///
/// A level has a border of one texel, copied from its opposite side. So the four texels of a bilinear sample
/// are always two pairs of neighbours in memory, however the texture wraps.
class Mipmap {
 public:
  /// Four words, for one vector load.
  struct Level {
    float width;
    float height;
    std::int32_t stride;
    /// The index of the border's top left texel.
    std::int32_t start;
  };

  Mipmap(const Image& image, const TexelCoding& coding);

  int level_count() const { return level_count_; }
  /// The last level is repeated once, so that every level has a next.
  const Level* levels() const { return levels_.data(); }
  const Texel* texels() const { return texels_.data(); }

  /// `y`, and an index into the result, may run from -1 to the level's size.
  const Texel* row(int level, int y) const { return &texels_[row_start(level, y)]; }

 private:
  std::size_t row_start(int level, int y) const {
    return levels_[level].start + (y + 1) * levels_[level].stride + 1;
  }
  /// `fill(y, row)` writes one row of the level. The border is added here.
  template <class FillRow>
  void fill_level(int level, const FillRow& fill);

  std::array<Level, 17> levels_{};
  int level_count_ = 0;
  Buffer<Texel> texels_;
};

}  // namespace tessera
