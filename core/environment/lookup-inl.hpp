#if defined(TESSERA_ENVIRONMENT_LOOKUP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ENVIRONMENT_LOOKUP_INL
#undef TESSERA_ENVIRONMENT_LOOKUP_INL
#else
#define TESSERA_ENVIRONMENT_LOOKUP_INL
#endif

// The light that a panorama sends from a direction.

#include "core/environment/prefiltered.hpp"
#include "core/simd/elementary-inl.hpp"
#include "core/simd/fetch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// From 0 to 1, across and down.
HWY_INLINE Floats2 place_in_panorama(Floats3 direction) {
  const Floats radius = hn::Sqrt(direction.x * direction.x + direction.z * direction.z);
  return {0.5F + turns_of(direction.x, -direction.z), 2.0F * turns_of(radius, direction.y)};
}

inline Floats3 radiance_at(const Float4* texels, int width, int height, Floats2 place) {
  return look_up_grid(texels, width, height, place * splat(Float2(width, height)) - splat(Float2(0.5F)),
                      true);
}

/// How far a roughness has left the panorama itself, which has the bright spots, for levels that lack them.
HWY_INLINE Floats share_of_spots(Floats roughness) {
  return at_most(roughness * roughness * static_cast<float>(Prefiltered::kLevels * Prefiltered::kLevels), 1);
}

/// Blends the two levels around each roughness, evenly in alpha.
inline Floats3 blurred_radiance(const FloatImage& panorama, const Prefiltered& prefiltered, Floats3 direction,
                                Floats roughness) {
  const Floats2 place = place_in_panorama(direction);
  const Floats steps = clamp(roughness, 0, 1) * static_cast<float>(Prefiltered::kLevels);
  const Floats lower = hn::Floor(steps);
  const Floats to_upper = (steps * steps - lower * lower) / (2.0F * lower + 1.0F);
  Floats3 sum = splat(Float3(0));
  for (int k = 0; k <= Prefiltered::kLevels; ++k) {
    const Floats level = splat(static_cast<float>(k));
    const Floats weight =
        zero_unless(lower == level, 1.0F - to_upper) + zero_unless(lower + 1.0F == level, to_upper);
    if (!any(weight > 0)) continue;
    const RadianceMap* map = k > 0 ? &prefiltered.levels[k - 1] : nullptr;
    sum = sum + (map ? radiance_at(map->texels.data(), map->width, map->height, place)
                     : radiance_at(texels_of(panorama), panorama.width, panorama.height, place)) *
                    weight;
  }
  return sum;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
