#include "core/render/tile_layers.hpp"

#include <algorithm>
#include <utility>

namespace tessera {

bool TileLayers::start(const DrawList& list, const Bins& bins, int tile, const RasterKernels& kernels,
                       bool needs_depths) {
  const std::span<const std::uint32_t> entries = bins.clusters_in(tile);
  if (entries.empty()) return false;
  list_ = &list;
  kernels_ = kernels;
  forget_clusters();
  backdrops_.clear();
  bool has_blanks = false;
  Rect touched = bins.cluster(entries[0]).area;
  for (const std::uint32_t entry : entries) {
    const VisibleCluster& cluster = bins.cluster(entry);
    const Draw& draw = list.draws()[cluster.draw];
    (draw.translucent ? translucent_ : draw.reach > 0 ? strokes_ : faces_).push_back(&cluster);
    may_repeat_ |=
        draw.translucent && (is_stroke(draw.primitive) || list.shadings()[cluster.draw].hides_its_group);
    if (draw.reach > 0) stroke_group(draw.reach);
    if (list.shadings()[cluster.draw].is_backdrop) backdrops_.push_back(&cluster);
    has_blanks |= list.shadings()[cluster.draw].is_blank;
    touched = enclosing(touched, cluster.area);
  }
  if (!has_blanks) backdrops_.clear();

  has_layers_ = !translucent_.empty() || !backdrops_.empty();
  if (!needs_depths && !has_layers_ && !has_blanks && strokes_.empty() &&
      intersection(touched, bins.area_of(tile)) == bins.area_of(tile)) {
    solid_.place(bins.area_of(tile), bins.samples());
    if (kernels_.find_sole_face(list.draws(), faces_, solid_)) return true;
  }
  draw_solid(intersection(touched, bins.area_of(tile)), bins.samples());
  if (has_layers_) transmittance_.assign(solid_.size(), 1);
  return true;
}

void TileLayers::draw_solid(Rect area, int samples) {
  kernels_.clear(solid_, area, samples, kInfinitelyFar);
  for (const VisibleCluster* cluster : faces_) kernels_.rasterize(draw_of(cluster), *cluster, {&solid_});
  draw_strokes();
  found_ = taken_ = 0;
  if (!has_layers_) return;
  kernels_.clear(layers_[0], area, samples, kInfinitelyNear);
  if (!strokes_.empty()) separate_strokes_from_faces();
}

bool TileLayers::uncover_backdrops() {
  if (backdrops_.empty()) return false;
  for (int i = 0, size = solid_.size(); i < size; ++i) {
    const std::int32_t id = solid_.ids()[i];
    if (id == kNoPrimitive || !list_->shadings()[list_->draw_of(id)].is_blank) transmittance_[i] = 0;
  }
  forget_clusters();
  for (const VisibleCluster* cluster : std::exchange(backdrops_, {}))
    (draw_of(cluster).translucent ? translucent_ : faces_).push_back(cluster);
  draw_solid(solid_.area(), solid_.samples());
  return true;
}

void TileLayers::forget_clusters() {
  faces_.clear();
  strokes_.clear();
  translucent_.clear();
  may_repeat_ = false;
  stroke_group_count_ = 0;
}

TileLayers::StrokeGroup& TileLayers::stroke_group(float reach) {
  for (StrokeGroup& group : stroke_groups()) {
    if (group.reach == reach) return group;
  }
  stroke_groups_.resize(std::max(stroke_groups_.size(), ++stroke_group_count_));
  stroke_groups().back().reach = reach;
  return stroke_groups().back();
}

/// A line has width, and so sinks into the sloping face that it lies on. Pushing the faces back cures that,
/// but would move the places where they cut each other. So they are drawn a second time, for the strokes
/// alone.
void TileLayers::draw_strokes() {
  for (StrokeGroup& group : stroke_groups()) {
    DepthTile& limit = group.limit;
    kernels_.clear(limit, solid_.area(), solid_.samples(), kInfinitelyFar);
    for (const VisibleCluster* cluster : faces_)
      kernels_.rasterize(draw_of(cluster), *cluster, {.tile = &limit, .push_back = group.reach});
    std::fill_n(limit.ids(), limit.size(), kNoPrimitive);
    for (const VisibleCluster* cluster : strokes_) {
      if (draw_of(cluster).reach == group.reach) kernels_.rasterize(draw_of(cluster), *cluster, {&limit});
    }
    for (int i = 0, size = solid_.size(); i < size; ++i) {
      const std::int32_t id = limit.ids()[i];
      if (id == kNoPrimitive) continue;
      std::int32_t& old_id = solid_.ids()[i];
      float& old_nearness = solid_.nearness()[i];
      const bool is_taken = old_id != kNoPrimitive && list_->draws()[list_->draw_of(old_id)].reach > 0;
      if (is_taken && std::pair(-old_nearness, old_id) < std::pair(-limit.nearness()[i], id)) continue;
      old_id = id;
      old_nearness = limit.nearness()[i];
    }
  }
}

/// Translucent faces are pushed back too, but only at the samples that show a stroke.
void TileLayers::separate_strokes_from_faces() {
  kernels_.clear(unstroked_, solid_.area(), solid_.samples(), kInfinitelyNear);
  for (StrokeGroup& group : stroke_groups())
    kernels_.clear(group.shown, solid_.area(), solid_.samples(), kInfinitelyNear);
  for (int i = 0, size = solid_.size(); i < size; ++i) {
    const std::int32_t id = solid_.ids()[i];
    const float reach = id == kNoPrimitive ? 0 : list_->draws()[list_->draw_of(id)].reach;
    DepthTile& part = reach > 0 ? stroke_group(reach).shown : unstroked_;
    part.ids()[i] = id;
    part.nearness()[i] = solid_.nearness()[i];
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
  if (!may_repeat_) return &layer;
  hide_repeats(layer, layers_[taken_ - 1]);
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
  const RasterTarget target{
      .tile = &layers.back(), .peeled = layers_.data(), .nearer_layers = layers.first(found_ - 1)};
  std::erase_if(translucent_,
                [&](const VisibleCluster* cluster) { return !draw_into_layers(cluster, target); });
}

/// Returns false if the cluster has nothing left.
bool TileLayers::draw_into_layers(const VisibleCluster* cluster, RasterTarget target) {
  const Draw& draw = draw_of(cluster);
  const bool avoids_strokes = !strokes_.empty() && draw.primitive == Primitive::kTriangle;
  target.solid = draw.reach > 0 ? &stroke_group(draw.reach).limit : avoids_strokes ? &unstroked_ : &solid_;
  bool remains = kernels_.rasterize(draw, *cluster, target);
  if (!avoids_strokes) return remains;
  for (const StrokeGroup& group : stroke_groups()) {
    target.solid = &group.shown;
    target.push_back = group.reach;
    remains |= kernels_.rasterize(draw, *cluster, target);
  }
  return remains;
}

/// Lines overlap at every joint, where a translucent one would darken, and a fading object should not show
/// its insides. This overwrites `before`, which is no longer needed, with the layer less such samples.
void TileLayers::hide_repeats(const DepthTile& layer, DepthTile& before) const {
  for (int i = 0, size = layer.size(); i < size; ++i) {
    const std::int32_t id = layer.ids()[i];
    const std::int32_t last = before.ids()[i];
    bool repeats = false;
    if (id != kNoPrimitive && last != kNoPrimitive) {
      const DrawShading& front = list_->shadings()[list_->draw_of(last)];
      const DrawShading& back = list_->shadings()[list_->draw_of(id)];
      repeats = (&front == &back && front.draw->primitive == Primitive::kLine) ||
                (front.hides_its_group && front.fade_group == back.fade_group);
    }
    before.ids()[i] = repeats ? kNoPrimitive : id;
  }
}

}  // namespace tessera
