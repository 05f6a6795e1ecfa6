#include "core/render/renderer.hpp"

#include <tbb/task_arena.h>

#include <atomic>

#include "core/base/lap_timer.hpp"
#include "core/image/pixels.hpp"
#include "core/math/elementary.hpp"
#include "core/render/context.hpp"
#include "core/render/film/film_frame.hpp"
#include "core/render/frame_memory.hpp"
#include "core/render/ground/ground.hpp"
#include "core/render/lights.hpp"
#include "core/render/passes.hpp"
#include "core/render/shadow/shadows.hpp"

namespace tessera {
namespace {

/// All that the tiles of one frame share.
struct CanvasTiles {
  const DrawList& list;
  const Bins& bins;
  const Lighting& lighting;
  const Kernels& kernels;
  Float4 background;
  Image& image;
  TileClock clock;

  PackedPixel* top_left(const Rect& area) const {
    return reinterpret_cast<PackedPixel*>(image.rgba.data()) + std::ptrdiff_t{area.top} * image.width +
           area.left;
  }

  /// Visibility comes first, so that nothing hidden is ever shaded.
  void draw_tile(int tile, TileTools& tools) {
    clock.note_thread();
    LapTimer timer;
    const bool is_touched = tools.layers.start(list, bins, tile, kernels.raster);
    clock.rasterize += timer.lap();
    kernels.fill_background(background, bins.area_of(tile), top_left(bins.area_of(tile)), image.width);
    if (is_touched) shade_tile(tools);
    clock.shade += timer.lap();
  }

  void shade_tile(TileTools& tools) const {
    Canvas& canvas = tools.canvas;
    canvas.area = tools.layers.solid().area();
    canvas.pixels = top_left(canvas.area);
    canvas.row_length = image.width;
    canvas.background = background;
    canvas.transmittance = tools.layers.has_layers() ? tools.layers.transmittance() : nullptr;
    const TakeBatch take = [this, &canvas](const DrawShading& surface, FragmentBatch& batch) {
      if (surface.is_blank) return;
      kernels.shading.shade(surface, lighting, batch);
      kernels.compose(batch, surface.draw->translucent, canvas);
    };
    tools.for_each_batch(list, kernels, take);
    kernels.resolve(canvas);
  }
};

void prepare_image(const ImageSettings& settings, Image& image) {
  image.width = settings.width;
  image.height = settings.height;
  image.opaque = settings.background.a == 1;
  image.render_revision = kRenderRevision;
  image.low_bytes.clear();
  reserve_pixels(image);
  image.rgba.resize(4 * pixel_count(image));
}

FrameReport draw_on_canvas(const Snapshot& snapshot, RenderContext& context, ShadowCache& shadow_cache,
                           Image& image) {
  const Kernels& kernels = context.kernels();
  LapTimer timer;
  const DrawList list(snapshot, camera_view(snapshot), context);
  const Bins bins(list.draws(), list.view().picture, snapshot.image.samples, kernels.raster);
  FrameReport report{.triangles = list.triangle_count(), .fallbacks = list.fallbacks()};
  report.seconds.prepare = timer.lap();

  const std::vector<Shadow> shadows = shadow_cache.shadows_of(snapshot, context);
  Lighting lighting =
      lighting_in(list.view(), snapshot.lights, LightingMethod::kDirect, shadows, context.panoramas());
  lighting.exposure = static_cast<float>(exact::exp2(snapshot.image.exposure));
  lighting.tone_map = snapshot.image.tone_map;
  report.seconds.shadows = timer.lap();

  CanvasTiles tiles{list, bins, lighting, kernels, premultiplied(snapshot.image.background), image};
  context.for_each_tile(bins.tile_count(),
                        [&tiles](int tile, TileTools& tools) { tiles.draw_tile(tile, tools); });
  tiles.clock.add_to(report);
  return report;
}

}  // namespace

struct Renderer::State {
  explicit State(SimdLevel level) : context(level) {}

  RenderContext context;
  ShadowCache shadows;
};

Renderer::Renderer(SimdLevel level) : state_(std::make_unique<State>(level)) {}
Renderer::~Renderer() = default;

FrameReport Renderer::render(const Snapshot& snapshot, Image& image, const FrameRequest& request) {
  RenderContext& context = state_->context;
  // Isolated, a thread that waits for this frame's tiles cannot get caught up in the whole of another frame.
  FrameReport report = tbb::this_task_arena::isolate([&] {
    context.meshes().sweep();
    context.panoramas().sweep();
    require_frame_memory(snapshot, request, 0);
    prepare_image(snapshot.image, image);
    const auto draw = [&](const Snapshot& whole) {
      return needs_film(whole, request) ? draw_on_film(whole, request, context, state_->shadows, image)
                                        : draw_on_canvas(whole, context, state_->shadows, image);
    };
    if (!snapshot.ground) return draw(snapshot);
    const LapTimer timer;
    std::int64_t rays = 0;
    const Snapshot grounded = with_ground_drawn(snapshot, context, rays);
    const double seconds = timer.seconds();
    FrameReport drawn = draw(grounded);
    drawn.seconds.ground = seconds;
    drawn.rays += rays;
    return drawn;
  });
  report.simd = context.kernels().raster.level;
  return report;
}

std::vector<FloatImage> Renderer::render_passes(const Snapshot& snapshot, std::span<const Pass> passes) {
  return tbb::this_task_arena::isolate([&] {
    const DrawList list(snapshot, camera_view(snapshot), state_->context);
    return draw_passes(list, passes, state_->context);
  });
}

}  // namespace tessera
