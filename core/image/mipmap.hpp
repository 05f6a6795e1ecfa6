#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>

#include "core/base/buffer.hpp"
#include "core/base/lazy.hpp"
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
  /// How much of a 16-bit colour it holds.
  enum Bits {
    kHighBytes,
    kRounded,  ///< All, rounded down to a texel.
    kResidue,  ///< What that leaves, in units of 1 / `kTexelOne` of a texel's step.
  };
  Kind kind = kColor;
  /// If false, only the full-size level is made.
  bool minified = true;
  /// An alpha from 0 to 256.
  int cutoff = 0;
  Bits bits = kHighBytes;

  bool is_data() const { return kind == kData || kind == kAlphaData; }
};

/// An image at full size and at every halving, each the box average of the one before.
///
/// A level has a border of one texel, copied from its opposite side, so that wrapping needs no special case.
/// It is stored as narrow upright strips, each of which repeats the first column of the next. So the four
/// texels of a bilinear sample are two pairs a fixed distance apart, and a walk in any direction stays in the
/// cache.
///
/// Levels are stored when they are first needed. A thumbnail hardly reads the two finest, which are 15/16 of
/// the whole, so their texels are derived from the image one by one until that would cost more than storing
/// them. The texels are the same either way. Any thread may use it.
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

  /// The four texels of a bilinear sample, row by row.
  using Quad = std::array<Texel, 4>;

  /// The image must outlive every read.
  Mipmap(const Image& image, const TexelCoding& coding);

  int level_count() const { return level_count_; }
  /// The last level is repeated once, so that every level has a next.
  const Level* levels() const { return levels_.data(); }
  /// Only those from the index `first_stored` on may be read.
  const Texel* texels() const { return texels_.data(); }
  std::int32_t first_stored() const { return first_stored_.load(std::memory_order_acquire); }

  /// Stores this level and all coarser ones.
  void store_from(int level) const;
  /// The quads whose top left texels have these indices, stored or not.
  void read_quads(std::span<const std::int32_t> indices, Quad* quads) const;

 private:
  static constexpr int kMostLevels = 16;
  static constexpr int kMostDerivedLevels = 2;

  /// `x` and `y` count from the image's top left, here and below.
  void derive_texels(int level, int x, int y, int count, Texel* texels) const;
  Quad derive_quad(int level, std::int32_t index) const;
  /// Writes the row's texels, and up to `kRowStep` more.
  void read_row(int level, int y, Texel* row) const;
  /// `make_row(y, row, spare_rows)` writes one row of the level. The border is added here.
  template <class MakeRow>
  void fill_level(int level, const MakeRow& make_row) const;
  void halve_into(int level) const;

  const Image& image_;
  TexelCoding coding_;
  std::array<Level, kMostLevels + 1> levels_{};
  int level_count_ = 0;
  /// The coarsest level that is derived straight from the image. All halvings down to it are even.
  int last_derived_ = 0;

  mutable Buffer<Texel> texels_;
  mutable std::atomic<std::int32_t> first_stored_;
  std::array<Once, kMostLevels> fills_;
  mutable std::array<std::atomic<std::int64_t>, kMostDerivedLevels + 1> derived_quads_{};
};

}  // namespace tessera
