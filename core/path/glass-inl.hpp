#if defined(TESSERA_PATH_GLASS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_GLASS_INL
#undef TESSERA_PATH_GLASS_INL
#else
#define TESSERA_PATH_GLASS_INL
#endif

// Paths through glass: refraction, dispersion and absorption.

#include "core/math/elementary.hpp"
#include "core/path/vertex-inl.hpp"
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

/// Dims the paths that have come through a solid: the one that they entered, or the one whose inside they
/// meet.
inline void absorb(const TracedScene& scene, const FragmentBatch& batch, Arrivals& arrivals) {
  const bool is_solid = scene.surfaces[arrivals.instance].bound->lobes.solid;
  for (int i = 0; i < batch.count; i += kLanes) {
    Paths& paths = arrivals[i];
    if (is_solid) paths.medium = select(load(batch.side + i) < 0, splat(arrivals.instance), paths.medium);
    for (Ints left = paths.medium; largest_lane(left) != kNoInstance;) {
      const std::int32_t medium = largest_lane(left);
      const Mask inside = equal(left, splat(medium));
      const Floats3 share =
          left_after(scene.surfaces[medium].material(), load(arrivals.distance + i), scene.unit);
      paths.throughput = select(inside, paths.throughput * share, paths.throughput);
      left = select(inside, splat(kNoInstance), left);
    }
  }
}

/// The solid that paths are in once they have crossed this surface.
HWY_INLINE Ints medium_beyond(const Paths& paths, bool is_solid, Floats side, std::int32_t instance) {
  return is_solid ? select(side > 0, splat(instance), splat(kNoInstance)) : paths.medium;
}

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
  Floats3 direction =
      sample_transmitted(*at.brdf, lobes, roughness, lobes.solid ? relative_ior(ior, at.side) : ior, random);
  const Mask crosses = dot(direction, at.normal) < 0;
  direction = out_of_face(direction, select(crosses, -at.face_normal, at.face_normal));

  Float3 tint(share);
  for (int c = 0; c < 3 && channel != 0; ++c) tint[c] = c + 1 == channel ? share : 0;
  Paths next =
      take_branch(at, {kRefractedSignal, direction, at.brdf->albedos.transmitted * splat(tint), splat(0.0F),
                       roughness, at.may_stay_sharp() & (roughness <= kSharpRoughness)});
  next.flags = next.flags | splat(channel * kOneChannel);
  next.medium =
      select(crosses, medium_beyond(at.paths, lobes.solid, at.side, at.arrivals.instance), at.paths.medium);
  if (!lobes.solid) {
    // Shadow rays pass a sheet straight, so a path that competes with them does too.
    const Mask competes = at.paths.density > 0;
    next.direction = select(competes, at.paths.direction, next.direction);
    next.density = at.paths.density;
    next.length = at.paths.length;
  }
  send(at, mask, next, select(crosses, at.below, at.above), roulette);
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
