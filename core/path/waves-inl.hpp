#if defined(TESSERA_PATH_WAVES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_WAVES_INL
#undef TESSERA_PATH_WAVES_INL
#else
#define TESSERA_PATH_WAVES_INL
#endif

// A wavefront path tracer: all the rays of a tile are traced together, and their hits are sorted by draw and
// shaded in batches, which gives the rays of the next wave.

#include "core/path/direct_glass-inl.hpp"
#include "core/path/ground-inl.hpp"
#include "core/path/scatter-inl.hpp"
#include "core/raster/fragments-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline void start_paths(const TracedScene& scene, std::int32_t draw, FragmentBatch& batch,
                        const Row& coverage, PathTile& tile) {
  const DrawShading& surface = scene.surfaces[draw];
  Arrivals arrivals;
  arrivals.instance = draw;
  arrivals.is_first = true;
  tile.step = 0;
  std::int32_t medium = kNoInstance;
  for (const std::int32_t solid : scene.around_eye) medium = tile.media.pushed(medium, solid);
  find_clearance(scene, surface, batch, arrivals);
  const RayCaster caster = ray_caster(*surface.draw->lens);
  const int shift = (batch.area.top - tile.area.top) * kTileWidth + batch.area.left - tile.area.left;
  const Floats zero = splat(0.0F);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Ints place = load(batch.place + i);
    const Floats alpha = surface.draw->translucent ? clamp(load(batch.alpha + i), 0, 1) : splat(1.0F);
    arrivals[i] = {all_three(load(coverage + i) * alpha),
                   zero,
                   -load3(batch.to_viewer, i),
                   zero,
                   hn::Abs(pixel_size_at(caster, load3(batch.position, i)).x) * batch.subframe.footprint,
                   splat(std::abs(caster.slope_step.x) * batch.subframe.footprint),
                   splat(kSharpCutoff),
                   zero,
                   zero,
                   places_y(place) * kTileWidth + places_x(place) + shift,
                   splat(kSharp | kStraight),
                   splat(medium)};
    store(arrivals.distance + i, 1.0F / inverse_length(load3(batch.position, i)));
  }
  if (medium != kNoInstance) absorb(scene, tile.media, batch, arrivals);
  find_other_sides(scene, tile.media, batch, arrivals);
  (scene.is_traced ? scatter : scatter_directly)(scene, tile, batch, arrivals);
}

HWY_NOINLINE inline void leave_scene(const TracedScene& scene, PathTile& tile, Paths paths, Floats3 origin,
                                     Mask present) {
  if (tile.is_probing) note_escapes(scene, tile, paths, origin, present);
  const Mask is_straight = present & has_flag(paths.flags, kStraight);
  const Mask is_lit = scene.shows_sky ? present : present & !is_straight;
  Floats3 radiance = splat(Float3(1));
  if (any(present & !is_straight)) {
    const Floats by_portals = portal_density(scene, origin - paths.direction * paths.length, paths.direction);
    radiance = select(is_straight, radiance, sky_light(scene, paths, by_portals));
  }
  if (any(is_straight & is_lit))
    radiance = select(is_straight, background_light(scene.lighting, paths.direction), radiance);
  if (scene.ground) meet_ground(scene, *scene.ground, tile, present, is_lit, origin, radiance, paths);
  if (any(is_lit)) add_found_light(scene, tile, is_lit, paths, radiance);
  if (any(present & !is_lit))
    add_light(tile, present & !is_lit, splat(kSeeThroughSignal), paths.pixel, paths.throughput);
}

/// Paths that glass has bent past the studio's paper see the studio. That draws its outline.
inline void pass_paper(const TracedScene& scene, PathTile& tile, Paths& paths, Floats3 origin, Mask present) {
  // Against the way that it came, in an orthographic view or in perspective.
  const Floats cosine = hn::Max(-paths.direction.z, dot(paths.direction, normalized(origin)));
  const Floats past = zero_unless(has_flag(paths.flags, kStraight), clamp((0.94F - cosine) * 6.0F, 0, 1));
  if (!any(present & (past > 0))) return;
  Paths aside = paths;
  aside.flags = without(paths.flags, kStraight);
  aside.throughput = paths.throughput * past;
  leave_scene(scene, tile, aside, origin, present & (past > 0));
  paths.throughput = paths.throughput * (1.0F - past);
}

/// Shadow rays go straight on through alpha and glass, dimmed and tinted.
inline void transmit_shadow_rays(const TracedScene& scene, PathTile& tile, Arrivals& arrivals) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const Lobes lobes = surface.bound->lobes;
  FragmentBatch& batch = tile.batch;
  Brdfs brdfs;
  if (lobes.transmission) read_brdfs(surface, batch, brdfs);
  if (lobes.solid) mend_fresnel(surface, batch, arrivals, brdfs);
  for (int i = 0; i < batch.count; i += kLanes) {
    Paths& paths = arrivals[i];
    const Floats side = load(batch.side + i);
    const Floats alpha = surface.hidden_from.shadows ? splat(0.0F)
                         : surface.draw->translucent ? clamp(load(batch.alpha + i), 0, 1)
                                                     : splat(1.0F);
    Floats3 passing = splat(Float3(0));
    if (lobes.transmission) {
      balance(brdfs[i], lobes);
      passing = brdfs[i].albedos.transmitted;
      if (surface.bound->slab > 0) passing = passing * left_after_slab(scene, surface, brdfs[i].n_v);
      if (lobes.solid) passing = select(has_flag(paths.flags, kBendsAside), passing * brdfs[i].n_v, passing);
      // Unbent, the light would meet the far side at angles that trap it.
      if (lobes.solid)
        passing = zero_unless(
            has_flag(paths.flags, kPassesSolids) | every_lane(scene.lets_shadow_rays_through(surface)),
            select(side > 0, passing, all_three(brdfs[i].transmission)));
    }
    paths.throughput = paths.throughput * lerp(splat(Float3(1)), passing, alpha);
    paths.length -= load(arrivals.distance + i);
    if (!surface.hidden_from.shadows)
      paths.medium = medium_behind(surface, lobes.solid ? load(arrivals.beyond + i) : paths.medium);
    add_rays(tile.transmittance_rays,
             first_lanes(batch.count - i) & (largest_of(paths.throughput) > 1e-7F * scene.white), paths,
             load3(batch.position, i) - load3(batch.face_normal, i) * load(arrivals.clearance + i),
             paths.length, arrivals.instance);
  }
}

inline void trace_shadows(const TracedScene& scene, PathTile& tile) {
  tile.blockages.resize(tile.shadows.rays.size());
  scene.trace.find_blockages(scene.tree, tile.shadows.rays, tile.blockages);
  tile.rays += std::ssize(tile.blockages);
  for (std::size_t i = 0; i < tile.blockages.size(); ++i) {
    if (tile.blockages[i] == Blockage::kOpaque) continue;
    const PendingLight& pending = tile.shadows.loads[i];
    const auto deliver = [&](Float3 light, std::int32_t signal) {
      if (light == Float3(0)) return;
      if (tile.blockages[i] == Blockage::kNone) return tile.sums.add_light(signal, pending.pixel, light);
      const Ray& ray = tile.shadows.rays[i];
      tile.transmittance_rays.add(ray, {.throughput = light,
                                        .direction = ray.direction,
                                        .length = ray.reach,
                                        .spread = kTransmittanceSpread,
                                        .pixel = pending.pixel,
                                        .flags = signal | (pending.flags & (kPassesSolids | kBendsAside))});
    };
    deliver(pending.diffuse, pending.flags & kSignalBits);
    deliver(pending.glossy, pending.glossy_signal);
  }
  tile.shadows.clear();
  for (int wave = 0; wave < kMostWaves && !tile.transmittance_rays.rays.empty(); ++wave) {
    std::swap(tile.wave, tile.transmittance_rays);
    tile.transmittance_rays.clear();
    trace_wave(
        scene, tile.wave, tile,
        [&](const Paths& paths, Floats3 /*origin*/, Mask present)
            HWY_ATTR { add_light(tile, present, paths.flags & kSignalBits, paths.pixel, paths.throughput); },
        [&](Arrivals& arrivals) HWY_ATTR { transmit_shadow_rays(scene, tile, arrivals); });
  }
  tile.transmittance_rays.clear();
}

inline void meet_surface(const TracedScene& scene, PathTile& tile, Arrivals& arrivals) {
  for (int i = 0; i < tile.batch.count; i += kLanes) arrivals[i].length += load(arrivals.distance + i);
  if (scene.surfaces[arrivals.instance].hidden_from.any()) pass_hidden(scene, tile, tile.batch, arrivals);
  pass_alpha(scene, tile, tile.batch, arrivals);
  if (scene.lets_shadow_rays_through(scene.surfaces[arrivals.instance]))
    leave_pane(tile, tile.batch, arrivals);
  if (scene.surfaces[arrivals.instance].shading == Shading::kUnlit)
    return add_colors(scene, tile, tile.batch, arrivals);
  (scene.is_traced ? scatter : scatter_directly)(scene, tile, tile.batch, arrivals);
}

inline void follow_paths(const TracedScene& scene, PathTile& tile) {
  for (tile.step = 1;; ++tile.step) {
    trace_shadows(scene, tile);
    if (tile.next.rays.empty() || tile.step > kMostWaves) break;
    std::swap(tile.wave, tile.next);
    tile.next.clear();
    trace_wave(
        scene, tile.wave, tile,
        [&](Paths paths, Floats3 origin, Mask present) HWY_ATTR {
          if (scene.lighting.has_paper && !scene.is_mirrored && !scene.shows_sky)
            pass_paper(scene, tile, paths, origin, present);
          leave_scene(scene, tile, paths, origin, present);
        },
        [&](Arrivals& arrivals) HWY_ATTR { meet_surface(scene, tile, arrivals); });
  }
  tile.next.clear();
  tile.media.clear();
}

inline FloatImage draw_studio() {
  FloatImage panorama{256, 128, 4};
  for (int y = 0; y < panorama.height; ++y) {
    for (int x = 0; x < panorama.width; ++x) {
      const Float3 direction = direction_at((Vec2(x, y) + 0.5) / Vec2(panorama.width, panorama.height));
      panorama.values.insert(panorama.values.end(), 4, hn::GetLane(studio(splat(direction), splat(0.0F))));
    }
  }
  return panorama;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
