#include "core/render/passes.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/render/vertex_labels.hpp"

namespace tessera {
namespace {

int channels_of(Pass pass) {
  switch (pass) {
    case Pass::kUv:
    case Pass::kNormal:
    case Pass::kAlbedo:
      return 3;
    case Pass::kDepth:
    case Pass::kDistance:
    case Pass::kId:
    case Pass::kPart:
      break;
  }
  return 1;
}

using StrokeLabels = std::map<const Mesh*, VertexLabels>;

std::uint32_t label_of(const DrawShading& surface, std::size_t primitive, const StrokeLabels& strokes) {
  if (surface.mesh->labels.empty()) return 0;
  if (surface.draw->primitive == Primitive::kTriangle) return surface.mesh->labels[primitive];
  const Triangle& ends = surface.primitives[primitive];
  return strokes.at(surface.mesh).of(ends[0], ends[surface.draw->primitive == Primitive::kLine ? 1 : 0]);
}

Vec3 pass_value(Pass pass, const View& view, const StrokeLabels& strokes, const DrawShading& surface,
                const FragmentBatch& batch, int i) {
  const auto vector = [i](const Row(&rows)[3]) { return Vec3(rows[0][i], rows[1][i], rows[2][i]); };
  const auto in_world = [&](Vec3 value) { return surface.mapping.on_screen ? Vec3(0) : value; };
  switch (pass) {
    case Pass::kDepth:
      return in_world(Vec3(-batch.position[2][i] / view.unit));
    case Pass::kDistance:
      return in_world(Vec3(glm::length(vector(batch.position)) / view.unit));
    case Pass::kUv:
      return {batch.uvs.at[0][i], batch.uvs.at[1][i], 1};
    case Pass::kNormal:
      // A line has no side of its own, so it faces the camera.
      return in_world(surface.draw->primitive == Primitive::kLine ? view.axes[2]
                                                                  : view.axes * vector(batch.normal));
    case Pass::kAlbedo:
      return vector(batch.color) / std::max<double>(batch.alpha[i], 1e-6);
    case Pass::kPart:
      return Vec3(surface.part + label_of(surface, batch.primitive[i], strokes));
    case Pass::kId:
      break;
  }
  return Vec3(surface.id);
}

void write_pixel(FloatImage& image, int x, int y, Vec3 value) {
  float* pixel = &image.values[(static_cast<std::size_t>(y) * image.width + x) * image.channels];
  // Processors differ in the sign that they give a NaN.
  for (int c = 0; c < image.channels; ++c) pixel[c] = std::isnan(value[c]) ? 0 : static_cast<float>(value[c]);
}

}  // namespace

std::vector<FloatImage> draw_passes(const DrawList& list, std::span<const Pass> passes,
                                    RenderContext& context) {
  const Rect picture = list.view().picture;
  std::vector<FloatImage> images;
  for (const Pass pass : passes) {
    const int channels = channels_of(pass);
    const std::size_t size = static_cast<std::size_t>(picture.width()) * picture.height() * channels;
    images.push_back({picture.width(), picture.height(), channels, std::vector<float>(size)});
  }

  StrokeLabels strokes;
  if (std::ranges::count(passes, Pass::kPart) > 0) {
    for (const DrawShading& surface : list.shadings()) {
      if (!surface.mesh->labels.empty() && surface.draw->primitive != Primitive::kTriangle)
        strokes.try_emplace(surface.mesh, *surface.mesh);
    }
  }

  const bool wants_color = std::ranges::count(passes, Pass::kAlbedo) > 0;
  const Kernels& kernels = context.kernels();
  const Bins bins(list.draws(), picture, 1, kernels.raster);
  context.for_each_tile(bins.tile_count(), [&](int tile, TileTools& tools) {
    if (!tools.layers.start(list, bins, tile, kernels.raster)) return;
    const TakeBatch take = [&](const DrawShading& surface, FragmentBatch& batch) {
      kernels.shading.probe(surface, wants_color, batch);
      for (int i = 0; i < batch.count; ++i) {
        const int x = batch.area.left + place_x(batch.place[i]);
        const int y = batch.area.top + place_y(batch.place[i]);
        if (surface.draw->translucent) {
          if (!(batch.alpha[i] > 0)) continue;
          tools.layers.transmittance()[tools.layers.solid().offset(0, x, y)] = 0;
        }
        for (std::size_t k = 0; k < passes.size(); ++k) {
          write_pixel(images[k], x, y, pass_value(passes[k], list.view(), strokes, surface, batch, i));
        }
      }
    };
    while (const DepthTile* layer = tools.layers.peel())
      kernels.for_each_batch(list, *layer, tools.batcher, take);
    kernels.for_each_batch(list, tools.layers.solid(), tools.batcher, take);
  });
  return images;
}

}  // namespace tessera
