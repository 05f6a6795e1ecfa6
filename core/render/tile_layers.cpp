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
  is_first_layer_ = true;
  if (has_layers_) {
    kernels.clear(layer_, solid_.area(), solid_.samples(), kInfinitelyNear);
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
  if (!is_first_layer_) close_opaque_samples();
  is_first_layer_ = false;
  std::swap(layer_, peeled_);
  kernels_.clear(layer_, solid_.area(), solid_.samples(), kInfinitelyFar);
  std::erase_if(translucent_, [&](const VisibleCluster* cluster) {
    const Draw& draw = list_->draws()[cluster->draw];
    const RasterTarget target{&layer_, &peeled_, is_stroke(draw.primitive) ? &stroke_limit_ : &solid_,
                              draw.has_outlines ? list_->stroke_reach() : 0};
    return !kernels_.rasterize(draw, *cluster, target);
  });
  if (translucent_.empty()) return nullptr;
  if (!has_translucent_strokes_) return &layer_;
  hide_repeated_strokes();
  return &peeled_;
}

void TileLayers::close_opaque_samples() {
  float* const peeled_to = layer_.nearness();
  std::int32_t* const solid_ids = solid_.ids();
  for (int i = 0, size = solid_.size(); i < size; ++i) {
    if (transmittance_[i] != 0) continue;
    peeled_to[i] = kInfinitelyFar;
    solid_ids[i] = kNoPrimitive;
  }
}

/// Lines overlap at every joint, where a translucent one would darken. This leaves in `peeled_`, which is no
/// longer needed, the new layer without the samples that show the same strokes as the layer before.
void TileLayers::hide_repeated_strokes() {
  for (int i = 0, size = solid_.size(); i < size; ++i) {
    const std::int32_t id = layer_.ids()[i];
    std::int32_t& before = peeled_.ids()[i];
    const bool repeats = id != kNoPrimitive && before != kNoPrimitive &&
                         list_->draw_of(id) == list_->draw_of(before) &&
                         list_->draws()[list_->draw_of(id)].primitive == Primitive::kLine;
    before = repeats ? kNoPrimitive : id;
  }
}

}  // namespace tessera
