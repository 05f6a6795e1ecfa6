#if defined(TESSERA_PATH_SCATTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_SCATTER_INL
#undef TESSERA_PATH_SCATTER_INL
#else
#define TESSERA_PATH_SCATTER_INL
#endif

// Traced light at a surface: glow, guides for the denoiser, shadow rays and bounces.

#include "core/path/arrival-inl.hpp"
#include "core/path/glass-inl.hpp"
#include "core/path/light_cache-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Replaces the batch's colour with its glow, and adds that to paths that come from elsewhere than the
/// camera.
inline void find_glow(const TracedScene& scene, PathTile& tile, FragmentBatch& batch,
                      const Arrivals& arrivals, const Brdfs* coated) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const bool glows = !is_black(surface.material().emissive);
  for (int i = 0; i < batch.count && (glows || arrivals.is_first); i += kLanes)
    store3(batch.color, i, splat(Float3(0)));
  add_emission(surface, batch, coated);
  if (!glows || arrivals.is_first) return;
  alignas(64) Row chances;
  for (int i = 0; i < batch.count + kLanes - 1; ++i)
    chances[i] = scene.emitters.chance_of(arrivals.instance, batch.primitive[i]);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Paths& paths = arrivals[i];
    const Floats facing = at_least(dot(load3(batch.face_normal, i), load3(batch.to_viewer, i)), 1e-9F);
    const Floats density =
        kPi * load(chances + i) * squared(paths.length) / (load(arrivals.area + i) * facing);
    const Floats weight =
        select(paths.density > 0, mis_weight(paths.density, at_least(density, 0)), splat(1.0F));
    const Mask is_drawn = load(batch.side + i) * culled_side(surface.material().cull) <= 0;
    add_found_light(scene, tile, first_lanes(batch.count - i) & is_drawn, paths,
                    straight_color(batch, i) * weight);
  }
}

/// Sends on the paths that the surface hides from. Light that it gives is no shadow, so matt ones still take
/// that.
inline void pass_hidden(const TracedScene& scene, PathTile& tile, FragmentBatch& batch, Arrivals& arrivals) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const HiddenFrom from = surface.hidden_from;
  const bool glows = surface.shading != Shading::kUnlit && !is_black(surface.material().emissive);
  // The ground mirrors objects, and no softbox.
  const bool is_out_of_sight = scene.is_mirrored ? from.reflections || (from.camera && glows) : from.camera;
  Arrivals lit = arrivals;
  for (int i = 0; i < batch.count; i += kLanes) {
    Paths& paths = arrivals[i];
    const Mask is_straight = has_flag(paths.flags, kStraight), is_matt = has_flag(paths.flags, kMatt);
    const Mask passes = (is_straight & every_lane(is_out_of_sight)) | (is_matt & every_lane(from.shadows)) |
                        ((!(is_straight | is_matt)) & every_lane(from.reflections));
    add_rays(tile.next, first_lanes(batch.count - i) & passes, paths,
             load3(batch.position, i) - load3(batch.face_normal, i) * load(arrivals.clearance + i),
             splat(std::numeric_limits<float>::infinity()), arrivals.instance);
    lit[i].throughput = zero_unless(passes & is_matt, paths.throughput);
    paths.throughput = zero_unless(!passes, paths.throughput);
  }
  if (!from.shadows || !glows) return;
  find_glow(scene, tile, batch, lit, nullptr);
  scene.shading.base_color(surface, MaskExtent::kPoint, batch);
}

/// Tells the denoiser of the first surface, and of the first that is no mirror or smooth glass.
inline void add_guides(const PathVertex& at, Floats glass_roughness) {
  const Mask sharp = at.alive & at.is_sharp();
  if (!any(sharp)) return;
  const Floats zero = splat(0.0F);
  const Floats3 throughput = at.paths.throughput;
  const Floats weight = largest_of(throughput);
  const auto add = [&](Signal lobe, Floats3 albedo, Mask goes_on) HWY_ATTR {
    const Mask has_lobe = sharp & (largest_of(albedo) > 0);
    const Floats3 seen = zero_unless(!goes_on, throughput * albedo);
    if (at.arrivals.is_first) {
      // A black surface has a diffuse signal too, or its edges would have none.
      add_guide(at.tile, lobe == kDiffuseSignal && at.brdf == nullptr ? sharp : has_lobe, splat(lobe),
                at.paths.pixel, seen, at.normal * weight, weight, -at.position.z * weight);
    } else if (any(has_lobe & !goes_on)) {
      const Floats share = at_most(largest_of(throughput) * at.paths.per_start, 1);
      const Floats part =
          largest_of(albedo) /
          at_least(largest_of(at.diffuse_albedo + (at.brdf ? glossy_albedo(*at.brdf) : all_three(zero))),
                   1e-6F);
      add_guide(at.tile, has_lobe & !goes_on, at.signal_for(lobe), at.paths.pixel, seen,
                at.normal * (share * at_most(part, 1)), zero, zero);
    }
  };
  add(kDiffuseSignal, at.diffuse_albedo, first_lanes(0));
  if (at.brdf == nullptr) return;
  add(kGlossySignal, glossy_albedo(*at.brdf), at.mirrors());
  if (at.lobes().transmission)
    add(kRefractedSignal, at.brdf->albedos.transmitted,
        at.may_stay_sharp() & (glass_roughness <= kSharpRoughness));
}

/// Every lobe starts a ray, and roulette thins them out.
inline void bounce(const PathVertex& at, Floats glass_roughness) {
  const Floats2 roulette = at.random.pair(kForRoulette);
  const Mask never = first_lanes(0);
  if (const Mask is_matt = at.alive & (largest_of(at.diffuse_albedo) > 0); any(is_matt)) {
    const Floats3 light = sample_diffuse(at.normal, at.random.pair(kForDiffuse));
    send_reflected(at, is_matt,
                   {kDiffuseSignal, light, at.diffuse_albedo, at_least(dot(light, at.normal), 1e-6F),
                    splat(1.0F), never},
                   roulette.x);
  }
  if (at.brdf == nullptr) return;
  const Brdf& brdf = *at.brdf;
  const Floats least = splat(kMirrorRoughness);
  // Even the least lobe has a tail wide enough to blur a mirror's picture.
  const Floats3 light = sample_glossy(brdf, at.lobes(), zero_unless(!at.mirrors(), least),
                                      at.random.pair(kForGlossy), at.random.pair(kForChoices).x);
  const Reflected out = reflect(brdf, at.lobes(), Energy::kBalanced, light, least);
  const Floats density = at_least(glossy_density(brdf, at.lobes(), least, light), 1e-9F);
  // A mirror's weight is its albedo, without the noise of a lobe this narrow.
  const Floats3 weight = select(at.mirrors(), glossy_albedo(brdf),
                                (out.glossy * out.n_l + all_three(out.coat)) * (1.0F / density));
  send_reflected(at, at.alive, {kGlossySignal, light, weight, density, brdf.roughness, at.mirrors()},
                 1.0F - roulette.x);
  if (at.lobes().transmission) refract(at, at.alive, glass_roughness, at.random.pair(kForGlass), roulette.y);
}

/// Leaves the batch's glow as its colour.
inline void scatter(const TracedScene& scene, PathTile& tile, FragmentBatch& batch, Arrivals& arrivals) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  Brdfs brdfs;
  read_surface(scene, arrivals, batch, brdfs);
  for_each_vertex(scene, tile, batch, arrivals, brdfs, [&](PathVertex& at, Floats glass_roughness) HWY_ATTR {
    if (scene.cache != nullptr || tile.is_probing) at.alive = at.alive & !end_in_cache(at);
    if (!any(at.alive)) return;
    add_guides(at, glass_roughness);
    sample_lights(at);
    bounce(at, glass_roughness);
  });
  find_glow(scene, tile, batch, arrivals, surface.bound->lobes.clearcoat ? &brdfs : nullptr);
}

/// Lights the probes as white, matt points, and sends a ray from each. They are all on one draw, and the
/// first is the tile's pixel `pixel`.
inline void start_probes(const TracedScene& scene, std::span<const Probe> probes, int pixel, PathTile& tile) {
  Arrivals arrivals;
  arrivals.instance = probes[0].instance;
  arrivals.is_first = true;
  tile.step = 0;
  const int count = static_cast<int>(probes.size());
  const Floats zero = splat(0.0F), one = splat(1.0F);
  for (int i = 0; i < count; i += kLanes) {
    alignas(64) std::int32_t indices[kLanes];
    store(indices, hn::Min(lane_numbers() + i, splat(count - 1)));
    const auto member = [&](std::size_t offset) HWY_ATTR {
      return xyz(fetch_four_words(probes.data(), indices, static_cast<int>(offset)));
    };
    const Floats3 position = member(offsetof(Probe, position)), normal = member(offsetof(Probe, normal));
    const Paths paths{all_three(one),
                      zero,
                      -normal,
                      zero,
                      zero,
                      zero,
                      splat(kSharpCutoff),
                      zero,
                      zero,
                      load(indices) + pixel,
                      splat(kSharp),
                      splat(kNoInstance)};
    const PathVertex at{scene,
                        tile,
                        scene.surfaces[arrivals.instance],
                        arrivals,
                        paths,
                        first_lanes(count - i),
                        random_for(scene, tile, paths.pixel),
                        position,
                        normal,
                        member(offsetof(Probe, face_normal)),
                        one,
                        position,
                        position,
                        all_three(one),
                        nullptr};
    sample_lights(at);
    bounce(at, zero);
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
