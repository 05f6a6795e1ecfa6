#include "core/render/renderer.hpp"

#include <tbb/task_arena.h>

#include <atomic>

#include "core/base/lap_timer.hpp"
#include "core/image/pixels.hpp"
#include "core/render/context.hpp"
#include "core/render/lights.hpp"
#include "core/render/passes.hpp"
#include "core/render/shadow/shadows.hpp"

namespace tessera {
namespace {

DrawList::Purpose purpose_of(const Snapshot& snapshot) {
  return snapshot.image.visibility == Visibility::kPainter ? DrawList::Purpose::kPainter
                                                           : DrawList::Purpose::kZBuffer;
}

/// All that the tiles of one frame share.
struct Frame {
  const DrawList& list;
  const Bins& bins;
  const Lighting& lighting;
  const Kernels& kernels;
  Float4 background;
  Image& image;
  std::atomic<double> rasterize_seconds = 0;
  std::atomic<double> shade_seconds = 0;
  std::atomic<std::uint64_t> thread_slots = 0;

  PackedPixel* top_left(const Rect& area) const {
    return reinterpret_cast<PackedPixel*>(image.rgba.data()) + std::ptrdiff_t{area.top} * image.width +
           area.left;
  }

  /// Visibility comes first, so that nothing hidden is ever shaded.
  void draw_tile(int tile, TileTools& tools) {
    thread_slots |= std::uint64_t{1} << (tbb::this_task_arena::current_thread_index() % 64);
    LapTimer timer;
    const bool is_touched = tools.layers.start(list, bins, tile, kernels.raster);
    rasterize_seconds += timer.lap();
    kernels.fill_background(background, bins.area_of(tile), top_left(bins.area_of(tile)), image.width);
    if (is_touched) shade_tile(tools);
    shade_seconds += timer.lap();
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
    do {
      while (const DepthTile* layer = tools.layers.peel())
        kernels.for_each_batch(list, *layer, tools.batcher, take);
      kernels.for_each_batch(list, tools.layers.solid(), tools.batcher, take);
    } while (tools.layers.uncover_backdrops());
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

}  // namespace

struct Renderer::State {
  explicit State(SimdLevel level) : context(level) {}

  RenderContext context;
  ShadowCache shadows;
};

Renderer::Renderer(SimdLevel level) : state_(std::make_unique<State>(level)) {}
Renderer::~Renderer() = default;

FrameReport Renderer::render(const Snapshot& snapshot, Image& image, const FrameRequest& /*request*/) {
  RenderContext& context = state_->context;
  const Kernels& kernels = context.kernels();
  FrameReport report{.simd = kernels.raster.level};
  // Isolated, a thread that waits for this frame's tiles cannot get caught up in the whole of another frame.
  tbb::this_task_arena::isolate([&] {
    LapTimer timer;
    context.meshes().sweep();
    const DrawList list(snapshot.instances, snapshot.materials, camera_view(snapshot), purpose_of(snapshot),
                        context.meshes());
    const Bins bins(list.draws(), list.view().picture, snapshot.image.samples, kernels.raster);
    prepare_image(snapshot.image, image);
    report.triangles = list.triangle_count();
    report.fallbacks = list.fallbacks();
    report.seconds.prepare = timer.lap();

    const std::vector<Shadow> shadows = state_->shadows.shadows_of(snapshot, context);
    const Lighting lighting = lighting_in(list.view(), snapshot, shadows);
    report.seconds.shadows = timer.lap();

    Frame frame{list, bins, lighting, kernels, premultiplied(snapshot.image.background), image};
    context.for_each_tile(bins, [&frame](int tile, TileTools& tools) { frame.draw_tile(tile, tools); });
    report.seconds.rasterize = frame.rasterize_seconds;
    report.seconds.shade = frame.shade_seconds;
    report.thread_slots = frame.thread_slots;
  });
  return report;
}

std::vector<FloatImage> Renderer::render_passes(const Snapshot& snapshot, std::span<const Pass> passes) {
  return tbb::this_task_arena::isolate([&] {
    const DrawList list(snapshot.instances, snapshot.materials, camera_view(snapshot), purpose_of(snapshot),
                        state_->context.meshes());
    return draw_passes(list, passes, state_->context);
  });
}

}  // namespace tessera
