#include "core/render/tile_layers.hpp"

#include <algorithm>

namespace tessera {

bool TileLayers::start(const DrawList& list, const Bins& bins, int tile, const RasterKernels& kernels) {
  const std::span<const std::uint32_t> entries = bins.clusters_in(tile);
  if (entries.empty()) return false;
  list_ = &list;
  kernels_ = kernels;
  faces_.clear();
  strokes_.clear();
  translucent_.clear();
  has_translucent_strokes_ = false;
  Rect touched = bins.cluster(entries[0]).area;
  for (const std::uint32_t entry : entries) {
    const VisibleCluster& cluster = bins.cluster(entry);
    const Draw& draw = list.draws()[cluster.draw];
    (draw.translucent ? translucent_ : is_stroke(draw.primitive) ? strokes_ : faces_).push_back(&cluster);
    has_translucent_strokes_ |= draw.translucent && is_stroke(draw.primitive);
    touched = enclosing(touched, cluster.area);
  }

  kernels.clear(solid_, intersection(touched, bins.area_of(tile)), bins.samples(), kInfinitelyFar);
  for (const VisibleCluster* cluster : faces_)
    kernels.rasterize(list.draws()[cluster->draw], *cluster, {&solid_});
  if (!strokes_.empty() || has_translucent_strokes_) draw_strokes();

  has_layers_ = !translucent_.empty();
  found_ = taken_ = 0;
  if (has_layers_) {
    kernels.clear(layers_[0], solid_.area(), solid_.samples(), kInfinitelyNear);
    transmittance_.assign(solid_.size(), 1);
  }
  return true;
}

/// A line has width, and so sinks into the sloping face that it lies on. Pushing the faces back cures that,
/// but would move the places where they cut each other. So they are drawn a second time, for the strokes
/// alone.
void TileLayers::draw_strokes() {
  kernels_.clear(stroke_limit_, solid_.area(), solid_.samples(), kInfinitelyFar);
  for (const VisibleCluster* cluster : faces_) {
    kernels_.rasterize(list_->draws()[cluster->draw], *cluster,
                       {.tile = &stroke_limit_, .push_back = list_->stroke_reach()});
  }
  std::fill_n(stroke_limit_.ids(), stroke_limit_.size(), kNoPrimitive);
  for (const VisibleCluster* cluster : strokes_)
    kernels_.rasterize(list_->draws()[cluster->draw], *cluster, {&stroke_limit_});
  for (int i = 0, size = solid_.size(); i < size; ++i) {
    if (stroke_limit_.ids()[i] == kNoPrimitive) continue;
    solid_.ids()[i] = stroke_limit_.ids()[i];
    solid_.nearness()[i] = stroke_limit_.nearness()[i];
  }
}

const DepthTile* TileLayers::peel() {
  if (!has_layers_) return nullptr;
  if (taken_ == found_) find_more_layers();
  DepthTile& layer = layers_[++taken_];
  if (!kernels_.keep_open(layer, transmittance())) {
    kernels_.keep_open(solid_, transmittance());
    return nullptr;
  }
  if (!has_translucent_strokes_) return &layer;
  hide_repeated_strokes(layer, layers_[taken_ - 1]);
  return &layers_[taken_ - 1];
}

/// Each round draws all that remains, so a tile that proves deep takes more layers at a time.
void TileLayers::find_more_layers() {
  std::swap(layers_[0], layers_[found_]);
  kernels_.keep_open(layers_[0], transmittance());
  taken_ = 0;
  found_ = std::clamp<std::size_t>(2 * found_, 2, kMostLayersPerRound);
  const std::span<DepthTile> layers = std::span(layers_).subspan(1, found_);
  for (DepthTile& layer : layers) kernels_.clear(layer, solid_.area(), solid_.samples(), kInfinitelyFar);
  std::erase_if(translucent_, [&](const VisibleCluster* cluster) {
    const Draw& draw = list_->draws()[cluster->draw];
    return !kernels_.rasterize(draw, *cluster,
                               {.tile = &layers.back(),
                                .peeled = layers_.data(),
                                .solid = is_stroke(draw.primitive) ? &stroke_limit_ : &solid_,
                                .push_back = draw.has_outlines ? list_->stroke_reach() : 0,
                                .nearer_layers = layers.first(found_ - 1)});
  });
}

/// Lines overlap at every joint, where a translucent one would darken. This overwrites `before`, which is no
/// longer needed, with the layer less the samples at which both show the same lines.
void TileLayers::hide_repeated_strokes(const DepthTile& layer, DepthTile& before) const {
  for (int i = 0, size = layer.size(); i < size; ++i) {
    const std::int32_t id = layer.ids()[i];
    const std::int32_t last = before.ids()[i];
    const bool repeats = id != kNoPrimitive && last != kNoPrimitive &&
                         list_->draw_of(id) == list_->draw_of(last) &&
                         list_->draws()[list_->draw_of(id)].primitive == Primitive::kLine;
    before.ids()[i] = repeats ? kNoPrimitive : id;
  }
}

}  // namespace tessera
