#include "core/raster/bins.hpp"

#include <bit>
#include <numeric>

#include "core/base/radix_sort.hpp"

namespace tessera {
namespace {

/// Near clusters go first so that they hide far ones before those are drawn. That only saves time, so the top
/// 22 bits of the float are order enough.
std::vector<KeyedIndex> nearest_first(std::span<const VisibleCluster> clusters) {
  std::vector<KeyedIndex> order(clusters.size());
  for (std::uint32_t i = 0; i < clusters.size(); ++i) {
    const auto bits = std::bit_cast<std::uint32_t>(clusters[i].nearest);
    order[i] = {(bits >> 31 != 0 ? bits : bits ^ 0x7fffffff) >> 10, i};
  }
  radix_sort(order);
  return order;
}

}  // namespace

template <class Visit>
void Bins::for_each_tile_under(const Rect& area, const Visit& visit) const {
  const int last_row = (area.bottom - 1) / tile_height_;
  const int last_column = (area.right - 1) / kTileWidth;
  for (int row = area.top / tile_height_; row <= last_row; ++row) {
    for (int column = area.left / kTileWidth; column <= last_column; ++column) visit(row * columns_ + column);
  }
}

Bins::Bins(std::span<const Draw> draws, const Rect& picture, int samples, const RasterKernels& kernels)
    : picture_(picture),
      samples_(samples),
      tile_height_(tile_height(samples)),
      columns_((picture.right + kTileWidth - 1) / kTileWidth),
      rows_((picture.bottom + tile_height_ - 1) / tile_height_),
      starts_(tile_count() + 1) {
  for (std::uint32_t i = 0; i < draws.size(); ++i) {
    if (!draws[i].is_hidden) kernels.cull(draws[i], i, picture, clusters_);
  }

  for (const VisibleCluster& cluster : clusters_)
    for_each_tile_under(cluster.area, [&](int tile) { ++starts_[tile + 1]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(starts_.back());
  std::vector<std::size_t> next = starts_;
  for (const KeyedIndex item : nearest_first(clusters_)) {
    for_each_tile_under(clusters_[item.index].area, [&](int tile) { entries_[next[tile]++] = item.index; });
  }
}

Rect Bins::area_of(int tile) const {
  const int left = tile % columns_ * kTileWidth;
  const int top = tile / columns_ * tile_height_;
  return intersection({left, top, left + kTileWidth, top + tile_height_}, picture_);
}

double Bins::touched_share() const {
  int touched = 0;
  for (int tile = 0; tile < tile_count(); ++tile) touched += clusters_in(tile).empty() ? 0 : 1;
  return static_cast<double>(touched) / tile_count();
}

}  // namespace tessera
