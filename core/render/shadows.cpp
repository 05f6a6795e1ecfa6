#include "core/render/shadows.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/base/lazy.hpp"
#include "core/render/style.hpp"

namespace tessera {

/// Faces and balls cast shadows. Lines, points and screen quads do not.
struct Casters {
  std::vector<Instance> instances;
  /// Cut down to what changes a shadow.
  std::vector<Material> materials;
};

namespace {

auto shadow_traits(const Material& m) {
  return std::tie(m.color.a, m.texture.picture, m.texture.filter, m.texture.wrap_u, m.texture.wrap_v,
                  m.texture.uses_second_uvs, m.texture.uv_transform, m.mapping, m.gaps, m.alpha, m.cutoff,
                  m.draw, m.ball_radius);
}

Casters casters_of(const Snapshot& snapshot) {
  Casters casters;
  for (const Material& from : snapshot.materials) {
    const bool is_cut = from.texture && (from.gaps || !from.texture.picture->image().opaque);
    casters.materials.push_back(
        {.color = Color(1, 1, 1, from.color.a),
         .texture = is_cut ? from.texture : Texture(),
         .mapping = from.mapping,
         .gaps = from.gaps,
         .alpha = from.alpha,
         .cutoff = from.cutoff,
         .shading = Shading::kUnlit,
         .draw = from.draw == DrawStyle::kSolidWireframe ? DrawStyle::kSolid : from.draw,
         .ball_radius = from.ball_radius});
  }
  for (const Instance& instance : snapshot.instances) {
    const DrawStyle style = snapshot.materials[instance.material].draw;
    const bool has_body = style == DrawStyle::kBalls || is_drawn(*instance.mesh, MeshPart::kFaces, style);
    if (instance.layer == Layer::kWorld && has_body && !instance.mesh->bounds.empty())
      casters.instances.push_back(instance);
  }
  return casters;
}

bool cast_alike(const Casters& a, const Casters& b) {
  return std::equal(a.instances.begin(), a.instances.end(), b.instances.begin(), b.instances.end(),
                    [&](const Instance& from_a, const Instance& from_b) {
                      return from_a.mesh == from_b.mesh && from_a.to_world == from_b.to_world &&
                             shadow_traits(a.materials[from_a.material]) ==
                                 shadow_traits(b.materials[from_b.material]);
                    });
}

bool casts_shadows(const Light& light) {
  return light.shadows && (light.type == LightType::kDirectional || light.type == LightType::kPoint);
}

/// Texels about as fine as the picture's pixels. Many lights share the memory of four.
int map_side(const Snapshot& snapshot) {
  const auto lights =
      static_cast<double>(std::count_if(snapshot.lights.begin(), snapshot.lights.end(), casts_shadows));
  const int side = std::clamp(std::max(snapshot.image.width, snapshot.image.height), 1536, 4096);
  return static_cast<int>(side / std::sqrt(std::max(lights / 4, 1.0)));
}

/// A cut-out stops the light or lets it by. Anything else translucent joins the veil.
void add_layer(const Surface& surface, const Batch& batch, const DepthTile& layer, float* transmittance,
               ShadowMap& map) {
  for (int i = 0; i < batch.count; ++i) {
    const int x = batch.area.left + place_x(batch.place[i]);
    const int y = batch.area.top + place_y(batch.place[i]);
    const int sample = layer.offset(0, x, y);
    const std::size_t texel = static_cast<std::size_t>(y) * map.width + x;
    const float alpha = batch.alpha[i];
    if (alpha >= (surface.is_masked ? 0.5F : 0.999F)) {
      map.solid[texel] = layer.nearness()[sample];
      transmittance[sample] = 0;
    } else if (!surface.is_masked && alpha > 0) {
      map.veil[texel] = std::max(map.veil[texel], layer.nearness()[sample]);
      map.transmittance[texel] *= 1 - alpha;
    }
  }
}

ShadowMap draw_shadow_map(const DrawList& list, Workshop& workshop) {
  const Rect picture = list.view().picture;
  const std::size_t size = static_cast<std::size_t>(picture.width()) * picture.height();
  const bool has_veil =
      std::any_of(list.surfaces().begin(), list.surfaces().end(),
                  [](const Surface& surface) { return surface.draw->translucent && !surface.is_masked; });
  ShadowMap map{picture.width(), picture.height(), Buffer<float>(size + 1)};
  map.solid[size] = kInfinitelyFar;
  if (has_veil) {
    map.veil = Buffer<float>(size + 1);
    map.transmittance = Buffer<float>(size + 1);
    std::fill_n(map.veil.data(), size + 1, kInfinitelyFar);
    std::fill_n(map.transmittance.data(), size + 1, 1.0F);
  }

  const Kernels& kernels = workshop.kernels();
  const Bins bins(list.draws(), picture, 1, kernels.raster);
  workshop.for_each_tile(bins, [&](int tile, TileTools& tools) {
    const auto row = [&map](const Rect& area, int y) {
      return &map.solid[static_cast<std::size_t>(y) * map.width + area.left];
    };
    const Rect whole = bins.area_of(tile);
    for (int y = whole.top; y < whole.bottom; ++y) std::fill_n(row(whole, y), whole.width(), kInfinitelyFar);
    if (!tools.layers.start(list, bins, tile, kernels.raster)) return;
    const DepthTile& solid = tools.layers.solid();
    const Rect area = solid.area();
    for (int y = area.top; y < area.bottom; ++y)
      std::copy_n(solid.nearness() + solid.offset(0, area.left, y), area.width(), row(area, y));
    while (const DepthTile* layer = tools.layers.peel()) {
      kernels.for_each_batch(list, *layer, tools.batcher, [&](const Surface& surface, Batch& batch) {
        kernels.shading.shade(surface, Lighting(), batch);
        add_layer(surface, batch, *layer, tools.layers.transmittance(), map);
      });
    }
  });
  return map;
}

Shadow draw_shadow(const Light& light, const Casters& casters, int side, Workshop& workshop) {
  const ShadowPlan plan = plan_shadow(light, casters.instances, casters.materials, side);
  Shadow shadow{plan.windows};
  for (const ShadowWindow& window : plan.windows) {
    const DrawList list(plan.casters, casters.materials, window.view, DrawList::Purpose::kShadow,
                        workshop.meshes());
    shadow.maps.push_back(draw_shadow_map(list, workshop));
  }
  return shadow;
}

}  // namespace

struct ShadowCache::Entry {
  LightType type = LightType::kAmbient;
  Vec3 place{0};
  int side = 0;
  std::shared_ptr<const Casters> casters;
  Lazy<Shadow> shadow;
};

std::vector<std::shared_ptr<const Shadow>> ShadowCache::shadows_of(const Snapshot& snapshot,
                                                                   Workshop& workshop) {
  std::vector<std::shared_ptr<const Shadow>> shadows(snapshot.lights.size());
  if (std::none_of(snapshot.lights.begin(), snapshot.lights.end(), casts_shadows)) return shadows;
  const auto casters = std::make_shared<const Casters>(casters_of(snapshot));
  const int side = map_side(snapshot);
  for (std::size_t i = 0; i < shadows.size(); ++i) {
    const Light& light = snapshot.lights[i];
    if (!casts_shadows(light)) continue;
    const Vec3 place = light.type == LightType::kPoint ? light.position : light.direction;
    std::shared_ptr<Entry> entry;
    {
      const std::scoped_lock lock(mutex_);
      if (entries_.size() <= i) entries_.resize(i + 1);
      entry = entries_[i];
      if (!entry || entry->type != light.type || entry->place != place || entry->side != side ||
          !cast_alike(*entry->casters, *casters)) {
        entry = entries_[i] = std::make_shared<Entry>();
        std::tie(entry->type, entry->place, entry->side, entry->casters) =
            std::tie(light.type, place, side, casters);
      }
    }
    shadows[i] = {entry, &entry->shadow.get([&] { return draw_shadow(light, *casters, side, workshop); })};
  }
  return shadows;
}

}  // namespace tessera
