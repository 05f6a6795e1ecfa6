#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "core/base/buffer.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/raster/rect.hpp"

namespace tessera {

/// Tiles are small enough for their buffers to stay in the second-level cache.
inline constexpr int kTileWidth = 128;
inline constexpr int kMaxTileHeight = 64;
constexpr int tile_height(int samples) { return samples == 1 ? kMaxTileHeight : 32; }

/// Each row has room for a vector that overshoots its end.
inline constexpr int kTileStride = kTileWidth + kMaxLanes;

inline constexpr std::int32_t kNoPrimitive = -1;
inline constexpr float kInfinitelyNear = std::numeric_limits<float>::infinity();
inline constexpr float kInfinitelyFar = -kInfinitelyNear;

/// A visibility buffer: the nearest primitive at each sample of some pixels. Each of a pixel's samples has a
/// plane of its own, so that a vector holds the same sample of neighbouring pixels.
class DepthTile {
 public:
  /// `area` must fit a tile. The samples are left for `RasterKernels::clear` to set.
  void place(const Rect& area, int samples) {
    area_ = area;
    samples_ = samples;
    sole_face = kNoPrimitive;
    if (const auto room = static_cast<std::size_t>(samples) * tile_height(samples) * kTileStride;
        ids_.size() < room) {
      nearness_ = Buffer<float>(room);
      ids_ = Buffer<std::int32_t>(room);
    }
  }

  const Rect& area() const { return area_; }
  int samples() const { return samples_; }
  int plane_size() const { return area_.height() * kTileStride; }
  int size() const { return samples_ * plane_size(); }
  /// `x` and `y` are in the whole picture.
  int offset(int sample, int x, int y) const {
    return sample * plane_size() + (y - area_.top) * kTileStride + x - area_.left;
  }

  float* nearness() { return nearness_.data(); }
  const float* nearness() const { return nearness_.data(); }
  std::int32_t* ids() { return ids_.data(); }
  const std::int32_t* ids() const { return ids_.data(); }

  /// If there is one, every sample shows it, and the buffers are not filled.
  std::int32_t sole_face = kNoPrimitive;

 private:
  Rect area_;
  int samples_ = 1;
  Buffer<float> nearness_;
  Buffer<std::int32_t> ids_;
};

}  // namespace tessera
