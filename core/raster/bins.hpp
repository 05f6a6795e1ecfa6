#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/raster/kernels.hpp"

namespace tessera {

/// The picture's tiles, each with the clusters that may touch it, nearest first.
class Bins {
 public:
  Bins(std::span<const Draw> draws, const Rect& picture, int samples, const RasterKernels& kernels);

  int samples() const { return samples_; }
  int tile_count() const { return columns_ * rows_; }
  /// Of the tiles, the share that any cluster touches.
  double touched_share() const;
  Rect area_of(int tile) const;
  /// Indices for `cluster`.
  std::span<const std::uint32_t> clusters_in(int tile) const {
    return std::span(entries_).subspan(starts_[tile], starts_[tile + 1] - starts_[tile]);
  }
  const VisibleCluster& cluster(std::uint32_t index) const { return clusters_[index]; }

 private:
  template <class Visit>
  void for_each_tile_under(const Rect& area, const Visit& visit) const;

  Rect picture_;
  int samples_;
  int tile_height_;
  int columns_;
  int rows_;
  std::vector<VisibleCluster> clusters_;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> entries_;
};

}  // namespace tessera
