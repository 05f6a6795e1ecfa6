#include "core/render/film/tile_renderer.hpp"

#include <algorithm>
#include <cstring>

#include "core/base/lap_timer.hpp"
#include "core/render/ground/shadow_catcher.hpp"

namespace tessera {

void TileRenderer::draw_tile(int index, TileTools& tools, FilmTile& tile, TileClock& clock) const {
  clock.note_thread();
  LapTimer timer;
  const bool is_touched = tools.layers.start(list, bins, index, kernels.raster);
  clock.rasterize += timer.lap();
  tools.paths.area = tile.area;
  if (traced) tools.paths.sums.start(traced->white);
  std::vector<float> open(shows_sky && is_covering ? kTilePlaneSize : 0, 1.0F);
  if (is_touched) {
    tools.for_each_batch(list, kernels, [&](const DrawShading& surface, FragmentBatch& batch) {
      if (!surface.is_blank) return draw_batch(surface, batch, tools, tile, open);
      if (ground == nullptr || !is_covering) return;
      alignas(64) Row coverage;
      kernels.find_coverage(batch, false, tools.layers.has_layers() ? tools.layers.transmittance() : nullptr,
                            coverage);
      sort_against_ground(surface, batch, tile, coverage);
    });
  }
  if (!open.empty()) draw_sky(tools.batcher.batch, tile, open);
  clock.shade += timer.lap();
  if (traced == nullptr || !is_touched) return;
  kernels.paths.follow_paths(*traced, tools.paths);
  tools.paths.sums.finish(tile.signals, tile.area.height() * kTileWidth);
  clock.rays += std::exchange(tools.paths.rays, 0);
  clock.trace += timer.lap();
}

void TileRenderer::draw_batch(const DrawShading& surface, FragmentBatch& batch, TileTools& tools,
                              FilmTile& tile, std::span<float> open) const {
  // Bounds each thread's queues. The order in which paths are followed changes no sum.
  constexpr std::size_t kMostWaiting = 1 << 12;
  const bool translucent = surface.draw->translucent;
  const bool is_lit = surface.shading != Shading::kUnlit;
  const bool is_traced = traced != nullptr && traced->is_traced && is_lit;
  const auto find_base_color = [&] {
    kernels.shading.find(surface, batch);
    kernels.shading.base_color(surface, MaskExtent::kPixel, batch);
  };
  // What is opaque needs its colour only where it gets paths.
  const bool waits = is_traced && !translucent && traced->around_eye.empty();
  if (!is_traced) {
    kernels.shading.shade(surface, lighting, batch);
  } else if (!waits) {
    find_base_color();
  }
  alignas(64) Row coverage;
  kernels.find_coverage(batch, translucent,
                        tools.layers.has_layers() ? tools.layers.transmittance() : nullptr, coverage);
  if (is_covering) channels.add(surface, batch, coverage);
  const auto draw = static_cast<std::int32_t>(&surface - list.shadings().data());
  if (is_traced) {
    alignas(64) Row admitted;
    const bool has_paths =
        !tile.budget || tile.budget->admit(batch, translucent, tile.area, coverage, admitted);
    if (has_paths || surface.material().emissive != Vec3(0)) {
      if (waits) find_base_color();
      kernels.paths.start_paths(*traced, draw, batch, tile.budget ? admitted : coverage, tools.paths);
    } else {
      std::memset(batch.color, 0, sizeof batch.color);
    }
  }
  if (traced != nullptr && !traced->around_eye.empty() && takes_rays(surface)) {
    if (!is_traced) kernels.shading.find(surface, batch);
    kernels.paths.dim_from_eye(*traced, batch);
  }

  for (int i = 0; !open.empty() && i < batch.count; ++i) {
    const int x = batch.area.left - tile.area.left + place_x(batch.place[i]);
    const int y = batch.area.top - tile.area.top + place_y(batch.place[i]);
    open[y * kTileStride + x] -= translucent ? coverage[i] * std::min(batch.alpha[i], 1.0F) : coverage[i];
  }
  if (is_covering && ground != nullptr) sort_against_ground(surface, batch, tile, coverage);
  if (is_covering) kernels.add_to_film(batch, translucent, coverage, tile.area, tile.layer(is_lit));
  if (!is_traced && is_lit && surface.bound->lobes.transmission) {
    // Direct light has used up the base colour.
    find_base_color();
    kernels.paths.start_paths(*traced, draw, batch, coverage, tools.paths);
  }
  if (tools.paths.next.rays.size() > kMostWaiting) kernels.paths.follow_paths(*traced, tools.paths);
}

void TileRenderer::sort_against_ground(const DrawShading& surface, const FragmentBatch& batch, FilmTile& tile,
                                       Row& coverage) const {
  tile.before_ground.resize(kTilePlaneSize);
  for (int i = 0; i < batch.count; ++i) {
    const int x = batch.area.left + place_x(batch.place[i]), y = batch.area.top + place_y(batch.place[i]);
    if (surface.is_backdrop) {
      coverage[i] *= ground->passing(x, y);
    } else {
      const float alpha = !surface.draw->translucent ? 1
                          : batch.alpha[i] > 0       ? std::min(batch.alpha[i], 1.0F)
                                                     : 0;
      tile.before_ground[(y - tile.area.top) * kTileStride + x - tile.area.left] += coverage[i] * alpha;
    }
  }
}

void TileRenderer::draw_sky(FragmentBatch& batch, FilmTile& tile, std::span<const float> open) const {
  batch.area = tile.area;
  batch.samples = 1;
  for (int y = 0; y < tile.area.height(); ++y) {
    alignas(64) Row coverage = {};
    batch.count = 0;
    for (int x = 0; x < tile.area.width(); ++x) {
      batch.place[batch.count] = x | y << 8 | whole_pixel(1);
      coverage[batch.count] = open[y * kTileStride + x];
      if (ground != nullptr) coverage[batch.count] *= ground->passing(tile.area.left + x, tile.area.top + y);
      batch.count += coverage[batch.count] > 0 ? 1 : 0;
    }
    if (batch.count == 0) continue;
    std::fill_n(batch.place + batch.count, kMaxLanes, batch.place[batch.count - 1]);
    kernels.shading.shade_sky(list.view().lens, lighting, batch);
    kernels.add_to_film(batch, false, coverage, tile.area, tile.layer(true));
  }
}

void merge_signal(FilmTile& tile, Signal signal, std::span<const SignalPixel> sums, Float4 background) {
  if (sums.empty()) return;
  // What tinted glass lets through beyond its grey share cannot be alpha, so it is drawn as if over white.
  const Float3 paper = Float3(background) + (1 - background.a);
  TileSums& lit = tile.layer(true).sums;
  TileSums& target = tile.layer(signal != kSeeThroughSignal).sums;
  for (int pixel = 0; pixel < kTilePixels; ++pixel) {
    const int offset = pixel / kTileWidth * kTileStride + pixel % kTileWidth;
    Float3 light = sums[pixel].light;
    if (signal == kSeeThroughSignal) {
      const float grey = std::min({light.r, light.g, light.b, lit[offset].a});
      lit[offset].a -= grey;
      light = (light - grey) * paper;
    }
    for (int c = 0; c < 3; ++c) target[offset][c] += light[c];
  }
}

}  // namespace tessera
