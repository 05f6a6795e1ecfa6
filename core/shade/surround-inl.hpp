#if defined(TESSERA_SHADE_SURROUND_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_SURROUND_INL
#undef TESSERA_SHADE_SURROUND_INL
#else
#define TESSERA_SHADE_SURROUND_INL
#endif

// The light that comes from all around, as a surface of some roughness gathers it.

#include "core/brdf/microfacet-inl.hpp"
#include "core/environment/lookup-inl.hpp"
#include "core/shade/lighting.hpp"
#include "core/shade/sample-inl.hpp"
#include "core/shade/studio-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The share of ambient and environment light that reaches each fragment, in the first row of its colour.
inline void sample_occlusion(const DrawShading& surface, const FragmentBatch& batch, Sampled& open) {
  sample(surface.sampler(Slot::kOcclusion), surface, batch, Float4(1), open.color, open.alpha);
  const auto strength = static_cast<float>(surface.material().occlusion_strength);
  for (int i = 0; i < batch.count; i += kLanes)
    store(open.color[0] + i, 1.0F + strength * (load(open.color[0] + i) - 1.0F));
}

HWY_INLINE Floats studio_blur(Floats roughness) {
  return at_most(2.0F * (roughness * roughness) * roughness, 1);
}

/// But for its bright spots, which are lamps.
inline Floats3 environment_light(const Environment& environment, Floats3 direction, Floats roughness) {
  direction = transform_direction(environment.from_view, direction);
  if (environment.panorama == nullptr)
    return splat(environment.power) * studio(direction, studio_blur(roughness));
  const FloatImage& panorama = *environment.panorama;
  if (environment.prefiltered == nullptr)
    return splat(environment.power) *
           radiance_at(texels_of(panorama), panorama.width, panorama.height, place_in_panorama(direction));
  return splat(environment.power) *
         blurred_radiance(panorama, *environment.prefiltered, direction, roughness);
}

HWY_INLINE Floats3 surround_light(const Lighting& lighting, Floats3 direction, Floats roughness) {
  Floats3 sum = splat(lighting.ambient);
  if (!is_black(lighting.studio))
    sum = sum + splat(lighting.studio) * studio(direction, studio_blur(roughness));
  for (const Environment& environment : lighting.environments)
    sum = sum + environment_light(environment, direction, roughness);
  return sum;
}

/// The part of `surround_light` that is ambient, the built-in studio's, or even all over a panorama.
HWY_INLINE Floats3 soft_light(const Lighting& lighting, Floats3 direction, Floats roughness) {
  Floats3 sum = splat(lighting.ambient + lighting.even_in_panoramas);
  if (!is_black(lighting.studio))
    sum = sum + splat(lighting.studio) * studio(direction, studio_blur(roughness));
  for (const Environment& environment : lighting.environments) {
    if (environment.panorama == nullptr) sum = sum + environment_light(environment, direction, roughness);
  }
  return sum;
}

/// The rest of it.
HWY_INLINE Floats3 panorama_light(const Lighting& lighting, Floats3 direction, Floats roughness) {
  Floats3 sum = splat(-lighting.even_in_panoramas);
  for (const Environment& environment : lighting.environments) {
    if (environment.panorama != nullptr) sum = sum + environment_light(environment, direction, roughness);
  }
  return {at_least(sum.x, 0), at_least(sum.y, 0), at_least(sum.z, 0)};
}

/// The visible environments, as the camera sees them.
inline Floats3 background_light(const Lighting& lighting, Floats3 direction) {
  Floats3 sum = splat(Float3(0));
  for (const Environment& environment : lighting.environments) {
    if (!environment.blur) continue;
    const Floats blur = splat(*environment.blur);
    sum = sum + environment_light(environment, direction, blur);
    if (environment.prefiltered == nullptr || *environment.blur == 0) continue;
    for (const BrightSpot& spot : environment.prefiltered->spots) {
      // The lobe as the levels weigh it: by the cosine, over a total that runs from 1 to a quarter.
      const Floats roughness = at_least(blur, std::max(static_cast<float>(spot.roughness), 0.08F));
      const Floats cosine = clamp(
          dot(transform_direction(environment.from_view, direction), splat(Float3(spot.direction))), 0, 1);
      const Floats3 halfway{hn::Sqrt(0.5F - 0.5F * cosine), splat(0.0F), hn::Sqrt(0.5F + 0.5F * cosine)};
      const Floats alpha = squared(roughness);
      const Floats lobe = ggx_distribution({alpha, alpha}, halfway) * cosine *
                          (0.25F + 0.75F * alpha * hn::Sqrt(alpha) * (0.6F + 0.4F * alpha));
      sum = sum + splat(environment.power * Float3(spot.power)) * (lobe * share_of_spots(blur));
    }
  }
  return sum;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
