#pragma once

#include "core/render/context.hpp"
#include "core/render/film/channel_film.hpp"

namespace tessera {

class ShadowCatcher;

/// One subframe on its way to the film, tile by tile.
struct TileRenderer {
  const DrawList& list;
  const Bins& bins;
  const Lighting& lighting;
  const Kernels& kernels;
  bool shows_sky;
  /// Null if no light needs rays.
  const TracedScene* traced;
  ChannelFilm channels;
  /// If not, the subframe only sends paths.
  bool is_covering = true;
  const ShadowCatcher* ground = nullptr;

  void draw_tile(int index, TileTools& tools, FilmTile& tile, TileClock& clock) const;

 private:
  /// `open` is for each pixel the share that shows the sky, if there is one.
  void draw_batch(const DrawShading& surface, FragmentBatch& batch, TileTools& tools, FilmTile& tile,
                  std::span<float> open) const;
  /// Notes what lies before the ground, and lowers the coverage of what lies behind it.
  void sort_against_ground(const DrawShading& surface, const FragmentBatch& batch, FilmTile& tile,
                           Row& coverage) const;
  void draw_sky(FragmentBatch& batch, FilmTile& tile, std::span<const float> open) const;
};

/// Adds the light of one signal to the tile's layers. `background` is premultiplied.
void merge_signal(FilmTile& tile, Signal signal, std::span<const SignalPixel> sums, Float4 background);

}  // namespace tessera
