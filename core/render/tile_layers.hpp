#pragma once

#include <array>
#include <vector>

#include "core/raster/bins.hpp"
#include "core/render/draw_list.hpp"

namespace tessera {

/// Finds what each sample of a tile sees: the nearest opaque primitive, and before it any number of
/// translucent ones, which are peeled off one layer at a time from the front (depth peeling).
class TileLayers {
 public:
  /// Draws all that is opaque. Returns false if nothing at all touches the tile. Unless the caller
  /// `needs_depths`, the solid layer may be left as a `sole_face`.
  bool start(const DrawList& list, const Bins& bins, int tile, const RasterKernels& kernels,
             bool needs_depths = true);

  /// Its area is the part of the tile that anything touches.
  const DepthTile& solid() const { return solid_; }
  bool has_layers() const { return has_layers_; }

  /// Returns the next translucent layer, or null after the last.
  const DepthTile* peel();

  /// Once every layer is taken, starts over with the backdrops alone, at the samples that show a blank face.
  /// Returns false if there is no need.
  bool uncover_backdrops();

  /// For each sample, laid out as in a `DepthTile`, the share of light that the layers so far let through.
  /// Whoever takes a layer lowers it. Behind a sample where it is 0, nothing more is reported.
  float* transmittance() { return transmittance_.data(); }

 private:
  static constexpr std::size_t kMostLayersPerRound = 16;

  /// The tile's strokes of one reach.
  struct StrokeGroup {
    float reach = 0;
    /// What they are tested against: each other, and the opaque faces pushed back.
    DepthTile limit;
    /// `solid_` where it shows one of them, and infinitely near elsewhere.
    DepthTile shown;
  };

  const Draw& draw_of(const VisibleCluster* cluster) const { return list_->draws()[cluster->draw]; }
  std::span<StrokeGroup> stroke_groups() { return std::span(stroke_groups_).first(stroke_group_count_); }
  StrokeGroup& stroke_group(float reach);
  void forget_clusters();
  void draw_solid(Rect area, int samples);
  void draw_strokes();
  void separate_strokes_from_faces();
  void find_more_layers();
  bool draw_into_layers(const VisibleCluster* cluster, RasterTarget target);
  void hide_repeats(const DepthTile& layer, DepthTile& before) const;

  const DrawList* list_ = nullptr;
  RasterKernels kernels_{};
  /// Opaque, and drawn with no regard for strokes.
  std::vector<const VisibleCluster*> faces_;
  std::vector<const VisibleCluster*> strokes_;
  std::vector<const VisibleCluster*> translucent_;
  /// Those that a blank face may hide.
  std::vector<const VisibleCluster*> backdrops_;
  bool has_layers_ = false;
  bool may_repeat_ = false;

  DepthTile solid_;
  /// `solid_` where it shows no stroke, and infinitely near elsewhere.
  DepthTile unstroked_;
  std::vector<StrokeGroup> stroke_groups_;
  std::size_t stroke_group_count_ = 0;
  /// The first is the last layer of the round before. Then come those of this round, of which some are taken.
  std::array<DepthTile, 1 + kMostLayersPerRound> layers_;
  std::size_t found_ = 0;
  std::size_t taken_ = 0;
  std::vector<float> transmittance_;
};

}  // namespace tessera
