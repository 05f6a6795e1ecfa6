#if defined(TESSERA_PATH_DIRECT_GLASS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_DIRECT_GLASS_INL
#undef TESSERA_PATH_DIRECT_GLASS_INL
#else
#define TESSERA_PATH_DIRECT_GLASS_INL
#endif

// Glass under direct light: paths that draw no random numbers, pass only through glass, and end in direct
// light.

#include "core/path/glass-inl.hpp"
#include "core/path/trace_wave-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Follows the rays in the tile's `next`, whose `pixel` indexes `visibility`, through all that is
/// translucent. Any glass on the way counts as the two faces of one solid.
inline void find_transmittance(const TracedScene& scene, PathTile& tile, Row& visibility) {
  for (int wave = 0; wave < kMostWaves && !tile.next.rays.empty(); ++wave) {
    std::swap(tile.wave, tile.next);
    tile.next.clear();
    trace_wave(
        scene, tile.wave, tile, [](const Paths&, Floats3, Mask) HWY_ATTR {},
        [&](Arrivals& arrivals) HWY_ATTR {
          const DrawShading& surface = scene.surfaces[arrivals.instance];
          const FragmentBatch& batch = tile.batch;
          const bool is_glass = surface.bound->lobes.transmission && !surface.hidden_from.shadows;
          for (int i = 0; i < batch.count; i += kLanes) {
            Paths& paths = arrivals[i];
            const Floats passing =
                is_glass ? select(has_flag(paths.flags, kPassesSolids), splat(1.0F),
                                  splat(kPassingGlass * kPassingGlass))
                         : 1.0F - clamp(load(batch.alpha + i), 0, surface.hidden_from.shadows ? 0 : 1);
            Unpacked<2> lanes;
            lanes.put(0, passing);
            lanes.put(1, paths.pixel);
            for_each_lane(first_lanes(batch.count - i),
                          [&](int k) HWY_ATTR { visibility[lanes.whole(1, k)] *= lanes.rows[0][k]; });
            if (is_glass) paths.flags = splat(kPassesSolids);
            paths.length -= load(arrivals.distance + i);
            paths.medium = medium_behind(surface, splat(kNoInstance));
            add_rays(tile.next, first_lanes(batch.count - i) & (passing > 0), paths,
                     load3(batch.position, i) - load3(batch.face_normal, i) * load(arrivals.clearance + i),
                     paths.length, arrivals.instance);
          }
        });
  }
  tile.next.clear();
  tile.media.clear();
}

/// Under direct light, a lamp's shadow maps only cover what the camera sees. So these points ask by a ray.
inline void light_directly(const TracedScene& scene, PathTile& tile, FragmentBatch& batch,
                           const Arrivals& arrivals, Brdfs* brdfs) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const FindVisibility by_rays = [&](const Lamp& lamp, Row& visibility) HWY_ATTR {
    if (lamp.shadow.empty()) return;
    std::array<Ray, kBatchSize> rays;
    std::array<Blockage, kBatchSize> blockages{};
    for (int i = 0; i < batch.count; ++i) {
      const auto at = [i](const Row(&rows)[3]) { return Float3(rows[0][i], rows[1][i], rows[2][i]); };
      const Float3 origin = at(batch.receiver) + at(batch.face_normal) * arrivals.clearance[i];
      rays[i] = {origin, lamp.is_point ? glm::distance(origin, lamp.place) : Ray().reach,
                 lamp.is_point ? glm::normalize(lamp.place - origin) : lamp.place, arrivals.instance};
    }
    scene.trace.find_blockages(scene.tree, std::span(rays).first(batch.count),
                               std::span(blockages).first(batch.count));
    tile.rays += batch.count;
    for (int i = 0; i < kBatchSize; ++i) {
      visibility[i] = blockages[i] == Blockage::kOpaque ? 0 : 1;
      if (blockages[i] != Blockage::kOnlyTranslucent) continue;
      if (!tile.aside) tile.aside = std::make_unique<PathTile>();
      tile.aside->next.add(rays[i], {.throughput = Float3(1),
                                     .direction = rays[i].direction,
                                     .length = rays[i].reach,
                                     .spread = kTransmittanceSpread,
                                     .pixel = i});
    }
    if (tile.aside) find_transmittance(scene, *tile.aside, visibility);
  };
  if (brdfs == nullptr) {
    light_phong(surface, scene.lighting, by_rays, batch);
  } else {
    reflect_direct_light(surface, scene.lighting, by_rays, *brdfs, batch);
  }
  for (int i = 0; i < batch.count && surface.bound->lobes.solid; i += kLanes)
    store3(batch.color, i, zero_unless(load(batch.side + i) > 0, load3(batch.color, i)));
  add_emission(surface, batch, surface.bound->lobes.clearcoat ? brdfs : nullptr);
  add_colors(scene, tile, batch, arrivals);
}

/// With no random numbers, the first rough surface on a path sends a fixed fan of rays, and later ones are
/// smooth.
inline void refract_without_noise(const PathVertex& at) {
  constexpr int kFan = 21;
  constexpr int kFibonacciStep = 13;
  const Floats zero = splat(0.0F);
  const Mask is_rough = at.is_sharp() & (at.brdf->roughness > kSharpRoughness);
  refract(at, at.alive & !is_rough, zero, {zero, zero}, zero);
  for (int k = 0; k < kFan && any(at.alive & is_rough); ++k) {
    // The lobe's far tail is left out, where each ray would show as a separate ghost.
    const Float2 point = (Float2(k * kFibonacciStep % kFan, k) + 0.5F) / Float2(kFan, kFan / 0.85F);
    refract(at, at.alive & is_rough, at.brdf->roughness, splat(point), zero, 1.0F / kFan);
  }
  // On the outside, direct light has given the reflection already.
  if (!at.lobes().solid) return;
  send_reflected(
      at, at.alive & (at.side < 0),
      {kGlossySignal, mirrored(at.brdf->view, at.normal), at.brdf->albedos.glossy, zero, zero, at.is_sharp()},
      zero);
}

inline void scatter_directly(const TracedScene& scene, PathTile& tile, FragmentBatch& batch,
                             Arrivals& arrivals) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  Brdfs brdfs;
  read_surface(scene, arrivals, batch, brdfs);
  // The rasterizer has lit what the camera sees.
  if (!arrivals.is_first)
    light_directly(scene, tile, batch, arrivals, surface.shading == Shading::kPbr ? &brdfs : nullptr);
  if (!surface.bound->lobes.transmission) return;
  for_each_vertex(scene, tile, batch, arrivals, brdfs,
                  [](const PathVertex& at, Floats /*glass_roughness*/)
                      HWY_ATTR { refract_without_noise(at); });
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
