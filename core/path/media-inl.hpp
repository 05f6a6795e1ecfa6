#if defined(TESSERA_PATH_MEDIA_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_MEDIA_INL
#undef TESSERA_PATH_MEDIA_INL
#else
#define TESSERA_PATH_MEDIA_INL
#endif

// What paths are inside: absorption on their way, and what lies on the other side of a face.

#include "core/math/elementary.hpp"
#include "core/path/find_hits-inl.hpp"
#include "core/shade/read_brdf-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Beer's law: the share that is left after a distance in view space.
inline Floats3 left_after(const Material& material, Floats distance, double unit) {
  if (!material.attenuation_distance) return splat(Float3(1));
  const Floats lengths =
      distance * static_cast<float>(std::min(1 / (unit * *material.attenuation_distance), 1e30));
  const auto channel = [&](int c) HWY_ATTR {
    return exp2_of(clamp(
        lengths * static_cast<float>(exact::log2(std::max(material.attenuation_color[c], 1e-12))), -100, 0));
  };
  return {channel(0), channel(1), channel(2)};
}

/// The same for one crossing of an open sheet that has a thickness.
inline Floats3 left_after_slab(const TracedScene& scene, const DrawShading& surface, Floats n_v) {
  const Floats ior = splat(static_cast<float>(surface.material().ior));
  const Floats cosine = hn::Sqrt(at_least(refracted_cosine_squared(n_v, ior), 1e-4F));
  return left_after(surface.material(), static_cast<float>(surface.bound->slab * scene.unit) / cosine,
                    scene.unit);
}

/// Dims the paths that have come through a solid.
inline void absorb(const TracedScene& scene, MediaStacks& media, const FragmentBatch& batch,
                   Arrivals& arrivals) {
  const bool is_solid = scene.surfaces[arrivals.instance].bound->lobes.solid;
  for (int i = 0; i < batch.count; i += kLanes) {
    Paths& paths = arrivals[i];
    if (!is_solid && largest_lane(paths.medium) < 0) continue;
    alignas(64) std::int32_t stacks[kLanes], solids[kLanes];
    store(stacks, paths.medium);
    for (int k = 0; k < kLanes; ++k) {
      // It meets the inside of a solid that it never entered: that is another part of the one that it is in.
      if (is_solid && batch.side[i + k] < 0 && !media.holds(stacks[k], arrivals.instance))
        stacks[k] = media.pushed(media.popped(stacks[k]), arrivals.instance);
      solids[k] = media.top(stacks[k]);
    }
    paths.medium = load(stacks);
    for (Ints left = load(solids); largest_lane(left) != kNoInstance;) {
      const std::int32_t solid = largest_lane(left);
      const Mask inside = equal(left, splat(solid));
      const Floats3 share =
          left_after(scene.surfaces[solid].material(), load(arrivals.distance + i), scene.unit);
      paths.throughput = select(inside, paths.throughput * share, paths.throughput);
      left = select(inside, splat(kNoInstance), left);
    }
  }
}

/// Another solid with a face in the same place, which the next ray would step over.
inline std::int32_t touching_solid(const TracedScene& scene, const FragmentBatch& batch,
                                   const Arrivals& arrivals, int i) {
  const auto at = [i](const Row(&rows)[3]) { return Float3(rows[0][i], rows[1][i], rows[2][i]); };
  const float gap = arrivals.clearance[i];
  const Ray ray{at(batch.position) + at(batch.face_normal) * gap, 2 * gap, -at(batch.face_normal),
                always_passed(arrivals.instance)};
  Hit hit;
  scene.trace.find_hits(scene.tree, {&ray, 1}, {&hit, 1});
  return hit.instance != kNoInstance && scene.surfaces[hit.instance].bound->lobes.solid ? hit.instance
                                                                                        : kNoInstance;
}

/// At a solid, fills the arrivals' `beyond` and `other_ior`.
inline void find_other_sides(const TracedScene& scene, MediaStacks& media, const FragmentBatch& batch,
                             Arrivals& arrivals) {
  const std::int32_t own = arrivals.instance;
  if (!scene.surfaces[own].bound->lobes.solid) return;
  for (int i = 0; i < batch.count; i += kLanes)
    store(arrivals.beyond + i, hn::Max(arrivals[i].medium, splat(kNoInstance)));
  for (int i = 0; i < batch.count; ++i) {
    const std::int32_t before = arrivals.beyond[i];
    const std::int32_t touched =
        scene.solids_may_touch ? touching_solid(scene, batch, arrivals, i) : kNoInstance;
    const std::int32_t others = media.without(before, own);
    std::int32_t after = others;
    if (touched != kNoInstance)
      after = media.holds(others, touched) ? media.without(others, touched) : media.pushed(others, touched);
    const bool enters = batch.side[i] > 0;
    // A face within a solid that was entered later is no boundary.
    const bool is_buried =
        !enters && media.holds(before, own) && media.top(before) != own && media.top(before) != touched;
    const std::int32_t other = is_buried ? own : media.top(enters ? others : after);
    arrivals.beyond[i] = enters ? media.pushed(after, own) : after;
    arrivals.other_ior[i] =
        other == kNoInstance ? 1 : static_cast<float>(scene.surfaces[other].material().ior);
  }
  store(arrivals.beyond + batch.count, splat(kNoInstance));
  store(arrivals.other_ior + batch.count, splat(1.0F));
}

/// `read_brdfs` takes a solid to stand in air.
inline void mend_fresnel(const DrawShading& surface, const FragmentBatch& batch, const Arrivals& arrivals,
                         Brdfs& brdfs) {
  for (int i = 0; i < batch.count; i += kLanes) {
    Brdf& brdf = brdfs[i];
    const Floats other = load(arrivals.other_ior + i);
    const Mask in_air = other == splat(1.0F);
    const Floats eta = relative_ior(static_cast<float>(surface.material().ior) / other, load(batch.side + i));
    brdf.own_fresnel = select(in_air, brdf.own_fresnel, all_three(dielectric_fresnel(brdf.n_v, eta)));
    brdf.own_share = select(in_air, brdf.own_share, brdf.transmission * (1.0F - brdf.metallic));
  }
}

/// Dims the colour of fragments that the camera sees from within a solid. It needs their `position`.
inline void dim_from_eye(const TracedScene& scene, FragmentBatch& batch) {
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats distance = 1.0F / inverse_length(load3(batch.position, i));
    store3(batch.color, i,
           load3(batch.color, i) *
               left_after(scene.surfaces[scene.around_eye.back()].material(), distance, scene.unit));
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
