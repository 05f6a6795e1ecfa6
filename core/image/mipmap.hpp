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
    kAlphaData,    ///< Alpha, as a plain number, in every channel.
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
/// A level has a border of one texel, copied from its opposite side, so that wrapping needs no special case.
/// It is stored as narrow upright strips, each of which repeats the first column of the next. So the four
/// texels of a bilinear sample are two pairs a fixed distance apart, and a walk in any direction stays in the
/// cache.
class Mipmap {
 public:
  static constexpr int kStripBits = 3;
  static constexpr int kStripWidth = 1 << kStripBits;
  /// From a texel to the one below it.
  static constexpr int kRowStep = kStripWidth + 1;

  /// Four words, for one vector load.
  struct Level {
    float width;
    float height;
    /// What crossing into the next strip adds to an index, beyond the usual 1.
    std::int32_t strip_jump;
    std::int32_t start;

    /// `x` and `y` count from the border's top left texel.
    std::int32_t index(int x, int y) const {
      return start + (x >> kStripBits) * strip_jump + y * kRowStep + x;
    }
  };

  Mipmap(const Image& image, const TexelCoding& coding);

  int level_count() const { return level_count_; }
  /// The last level is repeated once, so that every level has a next.
  const Level* levels() const { return levels_.data(); }
  const Texel* texels() const { return texels_.data(); }

  /// `y` counts from the image's top. Writes the row's texels, and up to `kRowStep` more.
  void read_row(int level, int y, Texel* row) const;

 private:
  /// `make_row(y, row, spare_rows)` writes one row of the level. The border is added here.
  template <class MakeRow>
  void fill_level(int level, const MakeRow& make_row);

  std::array<Level, 17> levels_{};
  int level_count_ = 0;
  Buffer<Texel> texels_;
};

}  // namespace tessera
