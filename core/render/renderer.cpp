#include "core/render/renderer.hpp"

#include <tbb/task_arena.h>

#include <atomic>

#include "core/base/lap_timer.hpp"
#include "core/image/pixels.hpp"
#include "core/math/elementary.hpp"
#include "core/render/context.hpp"
#include "core/render/film/channel_film.hpp"
#include "core/render/film/film_frame.hpp"
#include "core/render/frame_memory.hpp"
#include "core/render/lights.hpp"
#include "core/render/shadow/shadows.hpp"
#include "core/render/softboxes.hpp"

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
  ChannelFilm channels;
  TileClock clock;

  PackedPixel* top_left(const Rect& area) const {
    return reinterpret_cast<PackedPixel*>(image.rgba.data()) + std::ptrdiff_t{area.top} * image.width +
           area.left;
  }

  /// Visibility comes first, so that nothing hidden is ever shaded.
  void draw_tile(int tile, TileTools& tools) {
    clock.note_thread();
    LapTimer timer;
    const bool is_touched = tools.layers.start(list, bins, tile, kernels.raster, /*needs_depths=*/false);
    clock.rasterize += timer.lap();
    if (!is_touched || tools.layers.solid().sole_face == kNoPrimitive)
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
    // Composing uses the tile's own up.
    std::vector<float> transmittance(
        !channels.empty() && tools.layers.has_layers() ? tools.layers.solid().size() : 0, 1);
    const TakeBatch take = [&](const DrawShading& surface, FragmentBatch& batch) {
      if (surface.is_blank) return;
      kernels.shading.shade(surface, lighting, batch);
      if (!channels.empty()) {
        alignas(64) Row coverage;
        kernels.find_coverage(batch, surface.draw->translucent,
                              transmittance.empty() ? nullptr : transmittance.data(), coverage);
        channels.add(surface, batch, coverage);
      }
      kernels.compose(batch, surface.draw->translucent, canvas);
    };
    tools.for_each_batch(list, kernels, take);
    kernels.resolve(canvas);
  }
};

bool is_at_centre(const FilmChannel& channel) {
  return channel_of(channel.pass).sampling == Channel::kAtCentre;
}

void prepare_image(const ImageSettings& settings, Image& image) {
  image.width = settings.width;
  image.height = settings.height;
  image.opaque = settings.background.a == 1;
  image.render_revision = kRenderRevision;
  image.low_bytes.clear();
  reserve_pixels(image);
  image.rgba.resize(4 * pixel_count(image));
}

FrameReport draw_on_canvas(const Snapshot& snapshot, const FrameRequest& request, RenderContext& context,
                           ShadowCache& shadow_cache, Image& image) {
  const Kernels& kernels = context.kernels();
  LapTimer timer;
  const DrawList list = context.draw_list(snapshot, camera_view(snapshot));
  const Bins bins(list.draws(), list.view().picture, snapshot.image.samples, kernels.raster);
  FrameReport report{.triangles = list.triangle_count(), .fallbacks = list.fallbacks()};
  report.seconds.prepare = timer.lap();

  const std::vector<Shadow> shadows = shadow_cache.shadows_of(snapshot, context);
  Lighting lighting =
      lighting_in(list.view(), snapshot.lights, LightingMethod::kDirect, shadows, context.panoramas());
  lighting.exposure = static_cast<float>(exact::exp2(snapshot.image.exposure));
  lighting.tone_map = snapshot.image.tone_map;
  report.seconds.shadows = timer.lap();

  CanvasTiles tiles{list,
                    bins,
                    lighting,
                    kernels,
                    premultiplied(snapshot.image.background),
                    image,
                    {list, request.channels, Channel::kCovered}};
  context.for_each_tile(bins.tile_count(),
                        [&tiles](int tile, TileTools& tools) { tiles.draw_tile(tile, tools); });
  tiles.clock.add_to(report);
  divide_covered(request.channels, 1);
  return report;
}

}  // namespace

struct Renderer::State {
  explicit State(SimdLevel level) : context(level) {}

  void draw_centres(const Snapshot& snapshot, std::span<FilmChannel> channels, bool is_deep) {
    for (FilmChannel& channel : channels) {
      if (channel.pass == Pass::kFlow && snapshot.successors)
        channel.successors = snapshot.successors(snapshot);
    }
    tbb::this_task_arena::isolate([&] {
      sample_at_centres(context.draw_list(snapshot, camera_view(snapshot), is_deep), channels, context);
    });
  }

  RenderContext context;
  ShadowCache shadows;
};

Renderer::Renderer(SimdLevel level) : state_(std::make_unique<State>(level)) {}
Renderer::~Renderer() = default;

FrameReport Renderer::render(const Snapshot& snapshot, Image& image, const FrameRequest& request) {
  RenderContext& context = state_->context;
  for (FilmChannel& channel : request.channels) channel.image = {};
  // Isolated, a thread that waits for this frame's tiles cannot get caught up in the whole of another frame.
  FrameReport report = tbb::this_task_arena::isolate([&] {
    context.meshes().sweep();
    context.panoramas().sweep();
    require_frame_memory(snapshot, request, 0);
    prepare_image(snapshot.image, image);
    const auto draw = [&](const Snapshot& whole) {
      return needs_film(whole, request) ? draw_on_film(whole, request, context, state_->shadows, image)
                                        : draw_on_canvas(whole, request, context, state_->shadows, image);
    };
    return needs_softboxes(snapshot) ? draw(with_softboxes(snapshot)) : draw(snapshot);
  });
  if (std::ranges::any_of(request.channels, is_at_centre)) {
    const LapTimer timer;
    state_->draw_centres(snapshot, request.channels, request.is_deep());
    report.seconds.passes = timer.seconds();
  }
  report.simd = context.kernels().raster.level;
  return report;
}

void Renderer::render_channels(const Snapshot& snapshot, std::span<FilmChannel> channels) {
  if (!std::ranges::all_of(channels, is_at_centre)) {
    Image unwanted;
    render(snapshot, unwanted, {.channels = channels});
    return;
  }
  for (FilmChannel& channel : channels) channel.image = {};
  state_->draw_centres(snapshot, channels, false);
}

}  // namespace tessera
