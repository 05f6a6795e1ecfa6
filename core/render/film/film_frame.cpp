#include "core/render/film/film_frame.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/lap_timer.hpp"
#include "core/math/elementary.hpp"
#include "core/render/film/denoise.hpp"
#include "core/render/film/subframes.hpp"
#include "core/render/film/tile_renderer.hpp"
#include "core/render/frame_memory.hpp"
#include "core/render/ground/ground.hpp"
#include "core/render/lights.hpp"
#include "core/render/ray_targets.hpp"

namespace tessera {
namespace {

/// Within glass, under direct light. More would show as specks.
constexpr int kDirectBounces = 3;

bool shows_sky(const Snapshot& snapshot) { return std::ranges::any_of(snapshot.lights, &Light::visible); }

std::int32_t ground_draw(const Snapshot& snapshot, const DrawList& list) {
  const auto ground = std::ranges::find_if(snapshot.instances, &Instance::is_ground);
  if (ground == snapshot.instances.end()) return kNoInstance;
  const auto& draws = list.shadings();
  const auto draw = std::ranges::find(draws, ground->mesh.get(), &DrawShading::mesh);
  return draw == draws.end() ? kNoInstance : static_cast<std::int32_t>(draw - draws.begin());
}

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
      if (subframe.delay == 0) {
        draw_subframe(snapshot_, subframe);
      } else {
        draw_subframe(snapshot_.nearby(subframe.delay), subframe);
      }
      if (request_.on_progress)
        request_.on_progress(static_cast<double>(&subframe - subframes_.data() + 1) / development_.subframes);
    }
    if (denoises()) finish_denoised();
    divide_covered(request_.channels, development_.subframes);
    clock_.add_to(report_);
    return report_;
  }

 private:
  void draw_subframe(const Snapshot& now, const Subframe& subframe) {
    const Kernels& kernels = context_.kernels();
    LapTimer timer;
    const DrawList list = context_.draw_list(now, camera_view(now, subframe), request_.is_deep());
    const Bins bins(list.draws(), list.view().picture, subframe.samples, kernels.raster);
    if (&subframe == subframes_.data()) {
      report_.triangles = list.triangle_count();
      report_.fallbacks = list.fallbacks();
      require_frame_memory(now, request_, bins.touched_share());
      tiles_.resize(bins.tile_count());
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
    if (needs_paths(now)) {
      if (!is_still || now.camera.aperture > 0) targets_.emplace(list);
      traced.emplace(traced_scene(list, lighting, skies, subframe));
      if (is_traced())
        traced->emitter_samples = emitter_samples = targets_->emitters.samples(traced->subframe);
      report_.seconds.trees += timer.lap();
    }
    const TileRenderer renderer{list,
                                bins,
                                lighting,
                                kernels,
                                shows_sky(now),
                                traced ? &*traced : nullptr,
                                {list, request_.channels, Channel::kCovered}};
    context_.for_each_tile(bins.tile_count(), [&](int index, TileTools& tools) {
      FilmTile& tile = tiles_[index];
      tile.area = bins.area_of(index);
      renderer.draw_tile(index, tools, tile, clock_);
      // While it is still in the cache. With one subframe, the film then never takes more than a tile.
      if (&subframe == &subframes_.back() && !denoises()) develop(tile);
    });
  }

  bool is_traced() const { return snapshot_.image.lighting == LightingMethod::kTraced; }
  bool denoises() const { return is_traced() && snapshot_.image.denoise; }

  TracedScene traced_scene(const DrawList& list, const Lighting& lighting, std::span<const Sky> skies,
                           const Subframe& subframe) const {
    TracedScene scene = targets_->scene(list, lighting, context_.kernels());
    scene.skies = skies;
    scene.is_traced = is_traced();
    scene.bounces = is_traced() ? snapshot_.image.bounces : kDirectBounces;
    scene.white = 1 / development_.exposure;
    // It rises with the subframes, so that the bias vanishes.
    if (denoises())
      scene.most_light = scene.white * std::sqrt(static_cast<float>(std::max(development_.subframes, 16)));
    scene.shows_sky = shows_sky(snapshot_);
    scene.ground = ground_draw(snapshot_, list);
    scene.paper = paper_color(snapshot_.image);
    scene.subframe = static_cast<int>(&subframe - subframes_.data());
    scene.subframes = development_.subframes;
    return scene;
  }

  void develop(FilmTile& tile) const {
    merge_signals(tile, development_.background);
    context_.kernels().develop(tile, development_);
    tile = {};
  }

  void finish_denoised() {
    const LapTimer timer;
    denoise_signals(tiles_, development_.subframes, camera_view(snapshot_).lens,
                    context_.kernels().denoising);
    report_.seconds.denoise = timer.seconds();
    tbb::parallel_for_each(tiles_, [&](FilmTile& tile) { develop(tile); });
  }

  const Snapshot& snapshot_;
  const FrameRequest& request_;
  RenderContext& context_;
  ShadowCache& shadow_cache_;
  std::vector<Subframe> subframes_;
  Development development_;
  std::vector<FilmTile> tiles_;
  std::vector<Shadow> shadows_;
  std::optional<RayTargets> targets_;
  bool was_still_ = false;
  TileClock clock_;
  FrameReport report_;
};

}  // namespace

bool needs_film(const Snapshot& snapshot, const FrameRequest& request) {
  return request.is_deep() || shows_sky(snapshot) || needs_paths(snapshot) ||
         subframes_of(snapshot).size() > 1;
}

FrameReport draw_on_film(const Snapshot& snapshot, const FrameRequest& request, RenderContext& context,
                         ShadowCache& shadows, Image& image) {
  return FilmFrame(snapshot, request, context, shadows, image).draw();
}

}  // namespace tessera
