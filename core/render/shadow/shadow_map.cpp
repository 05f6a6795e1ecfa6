#include "core/render/shadow/shadow_map.hpp"

#include <algorithm>
#include <mutex>

namespace tessera {
namespace {

class ShadowMapMaker {
 public:
  explicit ShadowMapMaker(const Rect& picture)
      : size_(static_cast<std::size_t>(picture.width()) * picture.height()),
        map_{picture.width(), picture.height(), Buffer<float>(size_ + 1)} {
    map_.solid[size_] = kInfinitelyFar;
  }

  void clear(const Rect& area) {
    for (int y = area.top; y < area.bottom; ++y)
      std::fill_n(&map_.solid[texel_at(area.left, y)], area.width(), kInfinitelyFar);
  }

  void add_solid(const DepthTile& tile) {
    const Rect area = tile.area();
    for (int y = area.top; y < area.bottom; ++y) {
      std::copy_n(tile.nearness() + tile.offset(0, area.left, y), area.width(),
                  &map_.solid[texel_at(area.left, y)]);
    }
  }

  /// Takes the layers in order, from the light on.
  void add_layer(const FragmentBatch& batch, const DepthTile& layer, float* transmittance) {
    constexpr float kLeastLight = 1e-3F;
    for (int i = 0; i < batch.count; ++i) {
      if (!(batch.alpha[i] > 0)) continue;
      const int x = batch.area.left + place_x(batch.place[i]);
      const int y = batch.area.top + place_y(batch.place[i]);
      const int sample = layer.offset(0, x, y);
      const std::size_t texel = texel_at(x, y);
      transmittance[sample] *= 1 - batch.alpha[i];
      if (transmittance[sample] < kLeastLight) {
        transmittance[sample] = 0;
        map_.solid[texel] = layer.nearness()[sample];
      } else {
        TransmittanceLayer& translucent = free_layer(texel);
        translucent.nearness[texel] = layer.nearness()[sample];
        translucent.transmittance[texel] = transmittance[sample];
      }
    }
  }

  ShadowMap finish() { return std::move(map_); }

 private:
  std::size_t texel_at(int x, int y) const { return static_cast<std::size_t>(y) * map_.width + x; }

  /// The first that is empty at the texel, or else the last. Each is made when it is first needed.
  TransmittanceLayer& free_layer(std::size_t texel) {
    for (std::size_t i = 0;; ++i) {
      TransmittanceLayer& translucent = map_.layers[i];
      std::call_once(made_[i], [&] {
        translucent = {Buffer<float>(size_ + 1), Buffer<float>(size_ + 1)};
        std::fill_n(translucent.nearness.data(), size_ + 1, kInfinitelyFar);
        std::fill_n(translucent.transmittance.data(), size_ + 1, 1.0F);
      });
      if (translucent.nearness[texel] == kInfinitelyFar || i + 1 == ShadowMap::kLayers) return translucent;
    }
  }

  std::size_t size_;
  ShadowMap map_;
  std::array<std::once_flag, ShadowMap::kLayers> made_;
};

}  // namespace

ShadowMap draw_shadow_map(const DrawList& list, RenderContext& context) {
  const Kernels& kernels = context.kernels();
  const Bins bins(list.draws(), list.view().picture, 1, kernels.raster);
  ShadowMapMaker maker(list.view().picture);
  context.for_each_tile(bins.tile_count(), [&](int tile, TileTools& tools) {
    maker.clear(bins.area_of(tile));
    if (!tools.layers.start(list, bins, tile, kernels.raster)) return;
    maker.add_solid(tools.layers.solid());
    while (const DepthTile* layer = tools.layers.peel()) {
      kernels.for_each_batch(list, *layer, tools.batcher,
                             [&](const DrawShading& surface, FragmentBatch& batch) {
                               kernels.shading.shade(surface, Lighting(), batch);
                               maker.add_layer(batch, *layer, tools.layers.transmittance());
                             });
    }
  });
  return maker.finish();
}

}  // namespace tessera
