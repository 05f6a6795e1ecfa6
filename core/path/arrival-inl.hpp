#if defined(TESSERA_PATH_ARRIVAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_ARRIVAL_INL
#undef TESSERA_PATH_ARRIVAL_INL
#else
#define TESSERA_PATH_ARRIVAL_INL
#endif

// What paths do first at a surface, under either lighting: pass its alpha, and become path vertices.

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
    if (all(alpha >= 1)) continue;
    const Floats cutoff = hn::Min(paths.cutoff, largest_of(paths.throughput + next.throughput));
    const Mask goes_on =
        russian_roulette(scene.is_traced, cutoff,
                         random_for(scene, tile, paths.pixel).pair(kForRoulette + 4).x, next.throughput);
    add_rays(tile.next, first_lanes(batch.count - i) & goes_on, next,
             load3(batch.position, i) - load3(batch.face_normal, i) * load(arrivals.clearance + i),
             splat(std::numeric_limits<float>::infinity()), arrivals.instance);
  }
}

/// A path that has entered a pane unbent leaves it like a shadow ray, with no loss.
inline void leave_pane(PathTile& tile, const FragmentBatch& batch, Arrivals& arrivals) {
  for (int i = 0; i < batch.count; i += kLanes) {
    Paths next = arrivals[i];
    const Mask leaves = (load(batch.side + i) < 0) & (next.density > 0) & !has_flag(next.flags, kSharp);
    next.medium = load(arrivals.beyond + i);
    add_rays(tile.next, first_lanes(batch.count - i) & leaves, next,
             load3(batch.position, i) - load3(batch.face_normal, i) * load(arrivals.clearance + i),
             splat(std::numeric_limits<float>::infinity()), arrivals.instance);
    arrivals[i].throughput = zero_unless(!leaves, next.throughput);
  }
}

/// Adds the batch's colour as light that the paths have found.
inline void add_colors(const TracedScene& scene, PathTile& tile, const FragmentBatch& batch,
                       const Arrivals& arrivals) {
  for (int i = 0; i < batch.count; i += kLanes)
    add_found_light(scene, tile, first_lanes(batch.count - i), arrivals[i], straight_color(batch, i));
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
  add_found_light(scene, tile, mask, paths, sky_light(scene, paths, splat(0.0F)));
}

/// Fills `brdfs` if it is `pbr`.
inline void read_surface(const TracedScene& scene, const Arrivals& arrivals, FragmentBatch& batch,
                         Brdfs& brdfs) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  scene.shading.find_receivers(surface, batch);
  if (surface.shading == Shading::kFlat) std::memcpy(batch.normal, batch.face_normal, sizeof batch.normal);
  if (surface.shading == Shading::kPbr) read_brdfs(surface, batch, brdfs);
  if (surface.bound->lobes.solid) mend_fresnel(surface, batch, arrivals, brdfs);
  if (surface.shading == Shading::kPhong) bend_normals(surface, batch);
}

/// Calls `visit(vertex, glass_roughness)` for each vector of the batch that has paths left.
template <class Visit>
HWY_INLINE void for_each_vertex(const TracedScene& scene, PathTile& tile, const FragmentBatch& batch,
                                const Arrivals& arrivals, Brdfs& brdfs, const Visit& visit) {
  const DrawShading& surface = scene.surfaces[arrivals.instance];
  const Lobes lobes = surface.bound->lobes;
  const bool is_pbr = surface.shading == Shading::kPbr;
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
    PathVertex at{scene,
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
                  is_pbr ? &brdf : nullptr,
                  i};
    visit(at, glass_roughness);
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
