#if defined(TESSERA_PATH_GLASS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_GLASS_INL
#undef TESSERA_PATH_GLASS_INL
#else
#define TESSERA_PATH_GLASS_INL
#endif

// Paths through glass: refraction and dispersion.

#include "core/path/media-inl.hpp"
#include "core/path/vertex-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// `channel` is as in `kChannelBits`, where it is to be set.
HWY_NOINLINE inline void send_transmitted(const PathVertex& at, Mask mask, Floats roughness, Floats2 random,
                                          Floats roulette, float share, int channel) {
  const Material& material = at.surface.material();
  const Lobes lobes = at.lobes();
  const Ints flags = at.paths.flags | splat(channel * kOneChannel);
  // As in KHR_materials_dispersion, red and blue lie this far to either side.
  const auto half_spread = static_cast<float>((material.ior - 1) * 0.025 * material.dispersion);
  const Floats band = zero_unless(has_flag(flags, kChannelBits),
                                  to_floats(flags & kChannelBits) * (1.0F / int{kOneChannel}) - 2.0F);
  const Floats ior = at_least(static_cast<float>(material.ior) + half_spread * band, 1);
  Floats3 direction = sample_transmitted(
      *at.brdf, lobes, roughness,
      lobes.solid ? relative_ior(ior / load(at.arrivals.other_ior + at.index), at.side) : ior, random);
  const Mask crosses = dot(direction, at.normal) < 0;
  direction = out_of_face(direction, select(crosses, -at.face_normal, at.face_normal));

  Float3 tint(share);
  for (int c = 0; c < 3 && channel != 0; ++c) tint[c] = c + 1 == channel ? share : 0;
  Paths next =
      take_branch(at, {kRefractedSignal, direction, at.brdf->albedos.transmitted * splat(tint), splat(0.0F),
                       roughness, at.may_stay_sharp() & (roughness <= kSharpRoughness)});
  next.flags = next.flags | splat(channel * kOneChannel);
  Mask goes_through = crosses;
  if (at.surface.bound->slab > 0)
    next.throughput = next.throughput * left_after_slab(at.scene, at.surface, at.brdf->n_v);
  if (!lobes.solid || at.scene.lets_shadow_rays_through(at.surface)) {
    // Shadow rays pass it straight, so a path that competes with them does too.
    const Mask competes = lobes.solid ? (at.paths.density > 0) & !at.is_sharp() : at.paths.density > 0;
    next.direction = select(competes, at.paths.direction, next.direction);
    next.density = zero_unless(competes, at.paths.density);
    next.length = zero_unless(competes | first_lanes(lobes.solid ? 0 : kLanes), at.paths.length);
    if (lobes.solid) goes_through = crosses | competes;
  }
  if (lobes.solid) next.medium = select(goes_through, load(at.arrivals.beyond + at.index), at.paths.medium);
  send(at, mask, next, select(goes_through, at.below, at.above), roulette);
}

/// A sharp path through glass with dispersion becomes one for each of red, green and blue.
inline void refract(const PathVertex& at, Mask mask, Floats roughness, Floats2 random, Floats roulette,
                    float share = 1) {
  const bool disperses = at.lobes().solid && at.surface.material().dispersion > 0;
  const Mask splits =
      mask & at.is_sharp() & (!has_flag(at.paths.flags, kChannelBits)) & first_lanes(disperses ? kLanes : 0);
  for (int channel = 1; channel <= 3 && any(splits); ++channel)
    send_transmitted(at, splits, roughness, random, roulette, share, channel);
  if (any(mask & !splits)) send_transmitted(at, mask & !splits, roughness, random, roulette, share, 0);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
