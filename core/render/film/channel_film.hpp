#pragma once

#include <map>
#include <span>

#include "core/render/context.hpp"
#include "core/render/film/channels.hpp"
#include "core/render/film/vertex_labels.hpp"

namespace tessera {

/// Writes what one draw list shows into those of the channels that are sampled in one way. Tiles may do so
/// side by side.
class ChannelFilm {
 public:
  /// A channel that has no values yet gets zeros.
  ChannelFilm(const DrawList& list, std::span<FilmChannel> wanted, Channel::Sampling sampling);

  bool empty() const { return wanted_.empty(); }
  bool needs_color() const;

  /// Replaces the values at the fragment's pixel.
  void set(const DrawShading& surface, const FragmentBatch& batch, int index) const;
  /// Adds each fragment's, times its coverage and alpha.
  void add(const DrawShading& surface, const FragmentBatch& batch, const Row& coverage) const;

 private:
  template <class Write>
  void visit(const DrawShading& surface, const FragmentBatch& batch, int index, const Write& write) const;
  std::uint32_t label_of(const DrawShading& surface, std::size_t primitive) const;

  const View& view_;
  std::vector<FilmChannel*> wanted_;
  /// Of the meshes with several parts that draw lines or points.
  std::map<const Mesh*, VertexLabels> strokes_;
};

/// Fills the channels that are `kAtCentre`. The picture's own samples lie elsewhere, so this settles
/// visibility once more.
void sample_at_centres(const DrawList& list, std::span<FilmChannel> wanted, RenderContext& context);

/// Turns the sums of the channels that are `kCovered` into means.
void divide_covered(std::span<FilmChannel> wanted, int subframes);

}  // namespace tessera
