#if defined(TESSERA_PATH_SCATTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_SCATTER_INL
#undef TESSERA_PATH_SCATTER_INL
#else
#define TESSERA_PATH_SCATTER_INL
#endif

// What happens where a batch of paths meets a surface.

#include "core/path/glass-inl.hpp"
#include "core/path/light_sampling-inl.hpp"
#include "core/shade/light-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Floats3 straight_color(const FragmentBatch& batch, int i) {
  return load3(batch.color, i) * (1.0F / at_least(load(batch.alpha + i), 1e-6F));
}

/// The `medium` of a path that has just passed a face of the surface's fade group.
HWY_INLINE Ints fade_mark(const DrawShading& surface) {
  return splat(kNoInstance - static_cast<std::int32_t>(surface.fade_group));
}

/// An object fades as a whole: a path that has passed its front does not see the rest of it.
HWY_INLINE Ints medium_behind(const DrawShading& surface, Ints medium) {
  return surface.hides_its_group ? select(equal(medium, splat(kNoInstance)), fade_mark(surface), medium)
                                 : medium;
}

inline void hide_faded_insides(const DrawShading& surface, FragmentBatch& batch, Arrivals& arrivals) {
  for (int i = 0; i < batch.count; i += kLanes) {
    Ints& medium = arrivals[i].medium;
    if (surface.fade_group != 0)
      store(batch.alpha + i, zero_unless(!equal(medium, fade_mark(surface)), load(batch.alpha + i)));
    medium = hn::Max(medium, splat(kNoInstance));
  }
}

/// Sends on what alpha or culling lets past, and leaves the paths with the rest.
inline void pass_alpha(const TracedScene& scene, PathTile& tile, const FragmentBatch& batch,
                       Arrivals& arrivals) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const float culled = surface.bound->lobes.solid ? 0 : culled_side(surface.material().cull);
  if (!surface.draw->translucent && culled == 0) return;
  for (int i = 0; i < batch.count; i += kLanes) {
    Paths& paths = arrivals[i];
    // A culled side hides from the eye, in mirrors too, but blocks light as it does in a shadow map.
    const Mask hides = has_flag(paths.flags, kSharp | kStraight) & (load(batch.side + i) * culled > 0);
    const Floats alpha =
        zero_unless(!hides, surface.draw->translucent ? clamp(load(batch.alpha + i), 0, 1) : splat(1.0F));
    Paths next = paths;
    next.medium = select(hides, paths.medium, medium_behind(surface, paths.medium));
    next.throughput = paths.throughput * (1.0F - alpha);
    paths.throughput = paths.throughput * alpha;
    if (arrivals.instance == scene.ground) {
      // Its colour is the background's, tinted. A path that ends elsewhere takes only the tint.
      const Mask is_straight = has_flag(paths.flags, kStraight);
      const Floats3 tint = clamp(straight_color(batch, i) / splat(scene.backdrop), 0, 1);
      next.throughput = next.throughput + zero_unless(!is_straight, paths.throughput * tint);
      paths.throughput = zero_unless(is_straight, paths.throughput);
    } else if (all(alpha >= 1)) {
      continue;
    }
    const Floats cutoff = hn::Min(paths.cutoff, largest_of(paths.throughput + next.throughput));
    const Mask goes_on =
        thin_out(scene.is_traced, cutoff, random_for(scene, tile, paths.pixel).pair(kForRoulette + 4).x,
                 next.throughput);
    add_rays(tile.next, first_lanes(batch.count - i) & goes_on, next,
             load3(batch.position, i) - load3(batch.face_normal, i) * load(arrivals.clearance + i),
             splat(std::numeric_limits<float>::infinity()), arrivals.instance);
  }
}

/// Adds the batch's colour as light that the paths have found.
inline void add_colors(const TracedScene& scene, PathTile& tile, const FragmentBatch& batch,
                       const Arrivals& arrivals) {
  for (int i = 0; i < batch.count; i += kLanes)
    add_found_light(scene, tile, first_lanes(batch.count - i), arrivals[i], straight_color(batch, i));
}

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

/// Tells the denoiser of the first surface, and of the first that is no mirror or smooth glass.
inline void add_guides(const Junction& at, Floats glass_roughness) {
  const Mask sharp = at.alive & at.is_sharp();
  if (!any(sharp)) return;
  const Floats zero = splat(0.0F);
  const Floats3 throughput = at.paths.throughput;
  const auto add = [&](Signal lobe, Floats3 albedo, Mask goes_on) HWY_ATTR {
    const Mask has_lobe = sharp & (largest_of(albedo) > 0);
    const Floats3 seen = zero_unless(!goes_on, throughput * albedo);
    if (at.arrivals.is_first) {
      // A black surface has a diffuse signal too, or its edges would have none.
      add_guide(at.tile, lobe == kDiffuseSignal && at.brdf == nullptr ? sharp : has_lobe, splat(lobe),
                at.paths.pixel, seen, at.normal * throughput.x, throughput.x, -at.position.z * throughput.x);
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
inline void bounce(const Junction& at, Floats glass_roughness) {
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
    for (int i = 0; i < kBatchSize; ++i)
      visibility[i] = blockages[i] == Blockage::kNone     ? 1
                      : blockages[i] == Blockage::kOpaque ? 0
                                                          : kPassingGlass * kPassingGlass;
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

/// A smoothed or mapped normal may face away from the viewer, where no lobe is defined.
HWY_INLINE Floats3 towards(Floats3 normal, Floats3 view) {
  return normalized(normal + view * at_least(0.02F - dot(normal, view), 0));
}

/// Light that is still caught in glass at its last bounce would get out somewhere. Ending it would leave
/// black bands.
inline void let_out(const TracedScene& scene, PathTile& tile, Paths paths, Mask mask) {
  paths.density = splat(0.0F);
  paths.spread = splat(0.5F);
  if (!scene.is_traced) paths.direction = splat(Float3(0, 0, -1));
  add_found_light(scene, tile, mask, paths, sky_light(scene, paths));
}

/// Leaves the batch's glow as its colour.
inline void scatter(const TracedScene& scene, PathTile& tile, FragmentBatch& batch, Arrivals& arrivals) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const Lobes lobes = surface.bound->lobes;
  const bool is_pbr = surface.shading == Shading::kPbr;
  scene.shading.find_receivers(surface, batch);
  if (surface.shading == Shading::kFlat) std::memcpy(batch.normal, batch.face_normal, sizeof batch.normal);
  Brdfs brdfs;
  if (is_pbr) {
    read_brdfs(surface, batch, brdfs);
  } else if (surface.shading == Shading::kPhong) {
    bend_normals(surface, batch);
  }
  if (!scene.is_traced && !arrivals.is_first)
    light_directly(scene, tile, batch, arrivals, is_pbr ? &brdfs : nullptr);
  if (!scene.is_traced && !lobes.transmission) return;

  for (int i = 0; i < batch.count; i += kLanes) {
    const Paths& paths = arrivals[i];
    const Mask is_spent = !less(paths.flags, splat((scene.bounces + 1) * kOneBounce));
    if (lobes.solid && any(is_spent))
      let_out(scene, tile, paths, first_lanes(batch.count - i) & is_spent & (load(batch.side + i) < 0));
    const Mask alive = first_lanes(batch.count - i) & (largest_of(paths.throughput) > 0) & !is_spent;
    if (!any(alive)) continue;
    Brdf& brdf = brdfs[i];
    Floats glass_roughness = splat(0.0F);
    if (is_pbr) {
      glass_roughness = brdf.roughness;
      brdf.normal = towards(brdf.normal, brdf.view);
      brdf.n_v = clamp(dot(brdf.normal, brdf.view), 1e-3F, 1);
      brdf.roughness = hn::Max(brdf.roughness, paths.blur);
      if (lobes.anisotropy)
        brdf.tangent = normalized(brdf.tangent - brdf.normal * dot(brdf.normal, brdf.tangent));
      if (lobes.clearcoat) brdf.coat_roughness = hn::Max(brdf.coat_roughness, paths.blur);
      balance(brdf, lobes);
    }
    const Floats3 off_face = load3(batch.face_normal, i) * load(arrivals.clearance + i);
    const Junction at{scene,
                      tile,
                      surface,
                      arrivals,
                      paths,
                      alive,
                      random_for(scene, tile, paths.pixel),
                      load3(batch.position, i),
                      is_pbr ? brdf.normal : load3(batch.normal, i),
                      load3(batch.face_normal, i),
                      load(batch.side + i),
                      load3(batch.receiver, i) + off_face,
                      load3(batch.position, i) - off_face,
                      is_pbr ? brdf.albedos.diffuse : straight_color(batch, i),
                      is_pbr ? &brdf : nullptr};
    if (!scene.is_traced) {
      refract_without_noise(at);
      continue;
    }
    add_guides(at, glass_roughness);
    sample_lights(at);
    bounce(at, glass_roughness);
  }
  if (scene.is_traced) find_glow(scene, tile, batch, arrivals, lobes.clearcoat ? &brdfs : nullptr);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
