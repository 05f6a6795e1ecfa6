#include "core/render/film/film_frame.hpp"

#include <algorithm>
#include "core/base/lap_timer.hpp"
#include "core/math/elementary.hpp"
#include "core/render/film/subframes.hpp"
#include "core/render/lights.hpp"

namespace tessera {
namespace {

bool shows_sky(const Snapshot& snapshot) { return std::ranges::any_of(snapshot.lights, &Light::visible); }

/// All that the tiles of one subframe share.
struct SubframeTiles {
  const DrawList& list;
  const Bins& bins;
  const Lighting& lighting;
  const Kernels& kernels;
  bool has_sky;

  void expose_tile(int index, TileTools& tools, FilmTile& tile, TileClock& clock) const {
    clock.note_thread();
    LapTimer timer;
    const bool is_touched = tools.layers.start(list, bins, index, kernels.raster);
    clock.rasterize += timer.lap();
    // For each pixel, the share that shows the sky.
    std::vector<float> open(has_sky ? kTilePlaneSize : 0, 1.0F);
    if (is_touched) expose_fragments(tools, tile, open);
    if (has_sky) expose_sky(tools.batcher.batch, tile, open);
    clock.shade += timer.lap();
  }

  void expose_fragments(TileTools& tools, FilmTile& tile, std::span<float> open) const {
    float* transmittance = tools.layers.has_layers() ? tools.layers.transmittance() : nullptr;
    tools.for_each_batch(list, kernels, [&](const DrawShading& surface, FragmentBatch& batch) {
      if (surface.is_blank) return;
      const bool translucent = surface.draw->translucent;
      alignas(64) Row coverage;
      kernels.shading.shade(surface, lighting, batch);
      kernels.find_coverage(batch, translucent, transmittance, coverage);
      kernels.add_to_film(batch, translucent, coverage, tile.area,
                          tile.layer(surface.shading != Shading::kUnlit));
      for (int i = 0; has_sky && i < batch.count; ++i) {
        const int x = batch.area.left - tile.area.left + place_x(batch.place[i]);
        const int y = batch.area.top - tile.area.top + place_y(batch.place[i]);
        open[y * kTileStride + x] -= translucent ? coverage[i] * std::min(batch.alpha[i], 1.0F) : coverage[i];
      }
    });
  }

  void expose_sky(FragmentBatch& batch, FilmTile& tile, std::span<const float> open) const {
    batch.area = tile.area;
    batch.samples = 1;
    for (int y = 0; y < tile.area.height(); ++y) {
      alignas(64) Row coverage = {};
      batch.count = 0;
      for (int x = 0; x < tile.area.width(); ++x) {
        batch.place[batch.count] = x | y << 8 | whole_pixel(1);
        coverage[batch.count] = open[y * kTileStride + x];
        batch.count += coverage[batch.count] > 0 ? 1 : 0;
      }
      if (batch.count == 0) continue;
      std::fill_n(batch.place + batch.count, kMaxLanes, batch.place[batch.count - 1]);
      kernels.shading.shade_sky(list.view().lens, lighting, batch);
      kernels.add_to_film(batch, false, coverage, tile.area, tile.layer(true));
    }
  }
};

class FilmFrame {
 public:
  FilmFrame(const Snapshot& snapshot, const FrameRequest& request, RenderContext& context,
            ShadowCache& shadows, Image& image)
      : snapshot_(snapshot),
        request_(request),
        context_(context),
        shadow_cache_(shadows),
        subframes_(subframes_of(snapshot)),
        development_{static_cast<int>(subframes_.size()),
                     static_cast<float>(exact::exp2(snapshot.image.exposure)),
                     snapshot.image.tone_map,
                     premultiplied(snapshot.image.background),
                     &image,
                     request.light} {
    if (request.sixteen_bits) image.low_bytes.resize(image.rgba.size());
    if (request.light == nullptr) return;
    *request.light = {image.width, image.height, 4, std::move(request.light->values)};
    request.light->values.resize(image.rgba.size());
  }

  FrameReport draw() {
    for (const Subframe& subframe : subframes_) {
      context_.meshes().sweep();
      if (subframe.delay == 0) {
        expose(snapshot_, subframe);
      } else {
        expose(snapshot_.nearby(subframe.delay), subframe);
      }
      if (request_.on_progress)
        request_.on_progress(static_cast<double>(&subframe - subframes_.data() + 1) / development_.subframes);
    }
    clock_.add_to(report_);
    return report_;
  }

 private:
  void expose(const Snapshot& now, const Subframe& subframe) {
    const Kernels& kernels = context_.kernels();
    LapTimer timer;
    const DrawList list(now, camera_view(now, subframe), context_.meshes());
    const Bins bins(list.draws(), list.view().picture, subframe.samples, kernels.raster);
    if (&subframe == subframes_.data()) {
      report_.triangles = list.triangle_count();
      report_.fallbacks = list.fallbacks();
      tiles_.resize(bins.tile_count());
    }
    report_.seconds.prepare += timer.lap();

    if (&now != shadowed_ || &now != &snapshot_) shadows_ = shadow_cache_.shadows_of(now, context_);
    shadowed_ = &now;
    Lighting lighting = lighting_in(list.view(), now, shadows_, context_.panoramas());
    // Both act on the sum.
    lighting.exposure = 1;
    lighting.tone_map = ToneMap::kNone;
    report_.seconds.shadows += timer.lap();

    const SubframeTiles shared{list, bins, lighting, kernels, shows_sky(now)};
    context_.for_each_tile(bins, [&](int index, TileTools& tools) {
      FilmTile& tile = tiles_[index];
      tile.area = bins.area_of(index);
      shared.expose_tile(index, tools, tile, clock_);
      if (&subframe != &subframes_.back()) return;
      // While it is still in the cache. With one subframe, the film then never takes more than a tile.
      kernels.develop(tile, development_);
      tile = {};
    });
  }

  const Snapshot& snapshot_;
  const FrameRequest& request_;
  RenderContext& context_;
  ShadowCache& shadow_cache_;
  std::vector<Subframe> subframes_;
  Development development_;
  std::vector<FilmTile> tiles_;
  std::vector<Shadow> shadows_;
  /// The snapshot that `shadows_` were last found for.
  const Snapshot* shadowed_ = nullptr;
  TileClock clock_;
  FrameReport report_;
};

}  // namespace

bool needs_film(const Snapshot& snapshot, const FrameRequest& request) {
  return request.sixteen_bits || request.light != nullptr || shows_sky(snapshot) ||
         subframes_of(snapshot).size() > 1;
}

FrameReport draw_on_film(const Snapshot& snapshot, const FrameRequest& request, RenderContext& context,
                         ShadowCache& shadows, Image& image) {
  return FilmFrame(snapshot, request, context, shadows, image).draw();
}

}  // namespace tessera
