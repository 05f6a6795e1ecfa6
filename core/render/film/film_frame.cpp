#include "core/render/film/film_frame.hpp"

#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/lap_timer.hpp"
#include "core/math/elementary.hpp"
#include "core/render/film/denoise.hpp"
#include "core/render/film/subframes.hpp"
#include "core/render/film/tile_renderer.hpp"
#include "core/render/first_pass.hpp"
#include "core/render/frame_memory.hpp"
#include "core/render/ground/shadow_catcher.hpp"
#include "core/render/lights.hpp"
#include "core/render/ray_targets.hpp"

namespace tessera {
namespace {

bool shows_sky(const Snapshot& snapshot) { return std::ranges::any_of(snapshot.lights, &Light::visible); }

class FilmFrame {
 public:
  FilmFrame(const Snapshot& snapshot, const FrameRequest& request, RenderContext& context,
            ShadowCache& shadows, Image& image)
      : snapshot_(snapshot),
        request_(request),
        context_(context),
        shadow_cache_(shadows),
        effort_(effort_of(snapshot)),
        subframes_(subframes_of(snapshot)),
        development_{effort_.covering,
                     static_cast<float>(exact::exp2(snapshot.image.exposure)),
                     snapshot.image.tone_map,
                     premultiplied(snapshot.image.background),
                     &image,
                     request.light,
                     snapshot.image.white_balance} {
    if (request.sixteen_bits) image.low_bytes.resize(image.rgba.size());
    if (request.light == nullptr) return;
    *request.light = {image.width, image.height, 4, std::move(request.light->values)};
    request.light->values.resize(image.rgba.size());
  }

  FrameReport draw() {
    const ImageSettings& image = snapshot_.image;
    if (snapshot_.ground) {
      const LapTimer timer;
      ground_.emplace(snapshot_, *snapshot_.ground, request_, context_, shadow_cache_, report_.rays);
      report_.seconds.ground = timer.seconds();
    }
    const int height = tile_height(subframes_[0].samples);
    columns_ = (image.width + kTileWidth - 1) / kTileWidth;
    const int rows = (image.height + height - 1) / height, band = band_rows(snapshot_);
    tiles_.resize(static_cast<std::size_t>(columns_) * rows);
    FilmDenoiser denoiser(tiles_, development_, camera_view(snapshot_).lens, context_.kernels().denoising,
                          image.quality.has_value());
    int developed = 0;
    for (int top = 0; top < rows; top += band) {
      const std::span<FilmTile> drawn = rows_of(top, std::min(top + band, rows));
      draw_band(drawn);
      if (!denoises()) continue;
      const LapTimer timer;
      const int settled = denoiser.take(drawn);
      const int ready = settled == image.height ? rows : std::max(settled / height, developed);
      if (ready > developed) denoiser.merge_smoothed({0, developed * height, image.width, ready * height});
      report_.seconds.denoise += timer.seconds();
      tbb::parallel_for_each(rows_of(developed, ready), [&](FilmTile& tile) { develop(tile); });
      developed = ready;
      const int needed = (ready * height - FilmDenoiser::reach(image.quality.has_value())) / height;
      for (FilmTile& tile : rows_of(0, std::max(needed, 0))) tile = {};
    }
    divide_covered(request_.channels, development_.subframes);
    clock_.add_to(report_);
    return report_;
  }

 private:
  std::span<FilmTile> rows_of(int top, int bottom) {
    return std::span(tiles_).subspan(static_cast<std::size_t>(top) * columns_,
                                     static_cast<std::size_t>(bottom - top) * columns_);
  }

  /// All the subframes of some rows of tiles.
  void draw_band(std::span<FilmTile> band) {
    wants_more_ = true;
    for (int k = 0; k < effort_.most && (k < effort_.covering || wants_more_); ++k) {
      if (subframes_[k].delay == 0) {
        draw_subframe(snapshot_, k, band);
      } else {
        draw_subframe(snapshot_.nearby(subframes_[k].delay), k, band);
      }
      if (request_.recording != nullptr) request_.recording->take(k + 1, band);
      const double done = static_cast<double>(band.data() - tiles_.data()) +
                          static_cast<double>(band.size()) * (k + 1) / effort_.most;
      if (request_.on_progress) request_.on_progress(done / static_cast<double>(tiles_.size()));
    }
    if (!effort_.adapts()) return;
    tbb::parallel_for_each(band, [&](FilmTile& tile) {
      tile.budget->even_out(effort_, tile.signals);
      if (!denoises()) develop(tile);
    });
  }

  void draw_subframe(const Snapshot& now, int number, std::span<FilmTile> band) {
    const Subframe& subframe = subframes_[number];
    const auto first = static_cast<int>(band.data() - tiles_.data());
    const Kernels& kernels = context_.kernels();
    LapTimer timer;
    const DrawList list = context_.draw_list(now, camera_view(now, subframe), request_.is_deep());
    const Bins bins(list.draws(), list.view().picture, subframe.samples, kernels.raster);
    if (number == 0 && first == 0) {
      report_.triangles = list.triangle_count();
      report_.fallbacks = list.fallbacks();
      require_frame_memory(now, request_, bins.touched_share());
    }
    report_.seconds.prepare += timer.lap();

    // Whether the last subframe had the same snapshot.
    const bool is_still = subframe.delay == 0 && was_still_;
    was_still_ = subframe.delay == 0;
    if (!is_still && !is_traced()) shadows_ = shadow_cache_.shadows_of(now, context_);
    const Lighting lighting =
        lighting_in(list.view(), now.lights, now.image.lighting, shadows_, context_.panoramas());
    const std::vector<Sky> skies = is_traced() ? skies_of(lighting, context_) : std::vector<Sky>();
    report_.seconds.shadows += timer.lap();

    std::optional<TracedScene> traced;
    std::vector<EmitterSample> emitter_samples;
    const std::optional<LampTree> lamps = now.image.quality ? LampTree::of(lighting.lamps) : std::nullopt;
    if (needs_paths(now)) {
      if (!is_still || now.camera.aperture > 0) targets_.emplace(list, kernels.trace);
      traced.emplace(traced_scene(list, lighting, skies, number));
      if (is_traced())
        traced->emitter_samples = emitter_samples = targets_->emitters.samples(traced->subframe);
      traced->lamp_tree = lamps ? &*lamps : nullptr;
      report_.seconds.trees += timer.lap();
      if (now.image.quality) {
        if (!first_pass_)
          first_pass_.emplace(*traced, list.view(), samples(), denoises(), context_, report_.rays);
        first_pass_->guide(list.view(), *traced);
        clock_.trace += timer.lap();
      }
    }
    const TileRenderer renderer{list,
                                bins,
                                lighting,
                                kernels,
                                shows_sky(now),
                                traced ? &*traced : nullptr,
                                {list, request_.channels, Channel::kCovered},
                                number < effort_.covering,
                                ground_ ? &*ground_ : nullptr};
    wants_more_ = !effort_.adapts();
    context_.for_each_tile(static_cast<int>(band.size()), [&](int index, TileTools& tools) {
      FilmTile& tile = band[index];
      tile.area = bins.area_of(first + index);
      if (effort_.adapts()) {
        if (!tile.budget) tile.budget.emplace();
        if (!tile.budget->start_subframe(number, effort_, tile.area) && !renderer.is_covering) return;
        wants_more_ = true;
      }
      renderer.draw_tile(first + index, tools, tile, clock_);
      if (tile.budget)
        tile.budget->review(number + 1, effort_, tile.area, tile.signals, development_.exposure);
      // While it is still in the cache. With one subframe, the film then never takes more than a tile.
      if (number + 1 == effort_.most && !denoises() && !tile.budget) develop(tile);
    });
  }

  bool is_traced() const { return snapshot_.image.lighting == LightingMethod::kTraced; }
  bool denoises() const { return is_traced() && snapshot_.image.denoise; }
  /// The most paths that a pixel gets.
  int samples() const {
    return request_.recording != nullptr ? request_.recording->as_if_subframes : effort_.most;
  }

  TracedScene traced_scene(const DrawList& list, const Lighting& lighting, std::span<const Sky> skies,
                           int subframe) const {
    TracedScene scene = targets_->scene(list, lighting, context_.kernels());
    scene.skies = skies;
    scene.is_traced = is_traced();
    scene.bounces = is_traced() ? snapshot_.image.bounces : kDirectBounces;
    scene.white = 1 / development_.exposure;
    // It rises with the subframes, so that the bias vanishes.
    if (denoises()) scene.most_light = scene.white * std::sqrt(static_cast<float>(std::max(samples(), 16)));
    scene.shows_sky = shows_sky(snapshot_);
    if (ground_) scene.ground = ground_->plane_in(list.view());
    scene.sees_through_panes = has_sun(skies);
    scene.subframe = subframe;
    scene.subframes = request_.recording != nullptr ? 8 : effort_.least;
    return scene;
  }

  /// Keeps what the denoiser needs for the tile's neighbours.
  void develop(FilmTile& tile) const {
    for (int signal = denoises() ? kUnfilteredSignal : 0; signal < kSignals; ++signal)
      merge_signal(tile, static_cast<Signal>(signal), tile.signals.lights[signal], development_.background);
    if (ground_) ground_->add_to(tile, development_.subframes);
    context_.kernels().develop(tile, development_);
    tile.lit = nullptr;
    tile.unlit = nullptr;
    tile.before_ground = {};
    if (!denoises()) tile = {};
  }

  const Snapshot& snapshot_;
  const FrameRequest& request_;
  RenderContext& context_;
  ShadowCache& shadow_cache_;
  Effort effort_;
  std::vector<Subframe> subframes_;
  Development development_;
  std::vector<FilmTile> tiles_;
  std::vector<Shadow> shadows_;
  std::optional<RayTargets> targets_;
  std::optional<FirstPass> first_pass_;
  std::optional<ShadowCatcher> ground_;
  int columns_ = 0;
  bool was_still_ = false;
  std::atomic<bool> wants_more_ = true;
  TileClock clock_;
  FrameReport report_;
};

}  // namespace

bool needs_film(const Snapshot& snapshot, const FrameRequest& request) {
  return request.is_deep() || shows_sky(snapshot) || needs_paths(snapshot) || snapshot.ground ||
         snapshot.image.white_balance != Vec3(1) || subframes_of(snapshot).size() > 1;
}

int band_rows(const Snapshot& snapshot) {
  const ImageSettings& image = snapshot.image;
  if (image.lighting != LightingMethod::kTraced) return image.height;
  // Enough tiles to keep the threads busy, and enough rows that the denoiser's margin costs little.
  const int tiles = std::max(64, 6 * tbb::this_task_arena::max_concurrency());
  // Objects on a ground leave many tiles empty, and those take no memory.
  const int least = !image.quality    ? 2
                    : snapshot.ground ? std::max(image.height / (3 * kMaxTileHeight), 4)
                                      : 4;
  return std::max(least, tiles * kTileWidth / (image.width + kTileWidth - 1) + 1);
}

FrameReport draw_on_film(const Snapshot& snapshot, const FrameRequest& request, RenderContext& context,
                         ShadowCache& shadows, Image& image) {
  return FilmFrame(snapshot, request, context, shadows, image).draw();
}

}  // namespace tessera
