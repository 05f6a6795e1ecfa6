#if defined(TESSERA_BRDF_SAMPLING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_BRDF_SAMPLING_INL
#undef TESSERA_BRDF_SAMPLING_INL
#else
#define TESSERA_BRDF_SAMPLING_INL
#endif

// Importance sampling: directions drawn about as often as a lobe reflects from them. Densities are multiplied
// by π, like the lobes. Each function needs a balanced BRDF, and takes random numbers from 0 to 1.

#include "core/brdf/brdf-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Its density is the cosine to the normal.
HWY_INLINE Floats3 sample_diffuse(Floats3 normal, Floats2 random) {
  return out_of(frame_around(normal), on_sphere(hn::Sqrt(1.0F - random.y), random.x));
}

HWY_INLINE Floats3 glossy_albedo(const Brdf& brdf) {
  return brdf.albedos.glossy + brdf.albedos.sheen + all_three(brdf.albedos.coat);
}

/// How often the coat and the sheen are sampled, in place of the glossy lobe beneath them.
HWY_INLINE Floats2 layer_chances(const Brdf& brdf) {
  const Floats per_total = 1.0F / at_least(mean_of(glossy_albedo(brdf)), 1e-9F);
  return {brdf.albedos.coat * per_total, mean_of(brdf.albedos.sheen) * per_total};
}

HWY_INLINE Floats3 sample_mirrored(const Frame& frame, Floats2 alpha, Floats3 view, Floats2 random) {
  const Floats3 local = view_in(frame, view);
  return out_of(frame, mirrored(local, sample_facet(alpha, local, random)));
}

/// For all that is not diffuse: the glossy lobe, the sheen and the coat.
HWY_NOINLINE inline Floats3 sample_glossy(const Brdf& brdf, Lobes lobes, Floats least_roughness,
                                          Floats2 random, Floats choice) {
  const Frame frame = frame_of(brdf, lobes);
  Floats3 light = sample_mirrored(frame, alphas_of(brdf, lobes, hn::Max(brdf.roughness, least_roughness)),
                                  brdf.view, random);
  const Floats2 chances = layer_chances(brdf);
  // Sheen is spread over the whole hemisphere.
  if (lobes.sheen)
    light = select(choice < chances.x + chances.y, out_of(frame, on_sphere(random.y, random.x)), light);
  if (!lobes.clearcoat) return light;
  const Floats alpha = squared(hn::Max(brdf.coat_roughness, least_roughness));
  return select(choice < chances.x,
                sample_mirrored(frame_around(brdf.coat_normal), {alpha, alpha}, brdf.view, random), light);
}

HWY_NOINLINE inline Floats glossy_density(const Brdf& brdf, Lobes lobes, Floats least_roughness,
                                          Floats3 light) {
  const Frame frame = frame_of(brdf, lobes);
  const Floats2 chances = layer_chances(brdf);
  const Floats2 alphas = alphas_of(brdf, lobes, hn::Max(brdf.roughness, least_roughness));
  Floats density = at_least(1.0F - chances.x - chances.y, 0) *
                   facet_density(alphas, into(frame, light), view_in(frame, brdf.view));
  if (lobes.sheen) density += zero_unless(dot(light, brdf.normal) > 0, chances.y * 0.5F);
  if (!lobes.clearcoat) return density;
  const Frame coat = frame_around(brdf.coat_normal);
  const Floats alpha = squared(hn::Max(brdf.coat_roughness, least_roughness));
  return density + chances.x * facet_density({alpha, alpha}, into(coat, light), view_in(coat, brdf.view));
}

/// Through glass, by way of a sampled facet. A solid bends the ray by Snell's law, and a facet that cannot
/// let it out reflects it. A thin sheet only scatters it, as its mirror image would be scattered.
inline Floats3 sample_transmitted(const Brdf& brdf, Lobes lobes, Floats roughness, Floats eta,
                                  Floats2 random) {
  const Frame frame = frame_around(brdf.normal);
  const Floats3 view = view_in(frame, brdf.view);
  // As in KHR_materials_transmission, a sheet with the index of air scatters nothing.
  const Floats alpha = squared(lobes.solid ? roughness : roughness * clamp(2.0F * eta - 2.0F, 0, 1));
  const Floats3 facet = sample_facet({alpha, alpha}, view, random);
  const Floats3 reflected = mirrored(view, facet);
  if (!lobes.solid) return out_of(frame, {reflected.x, reflected.y, -hn::Abs(reflected.z)});
  const Floats cosine = dot(view, facet);
  const Floats beyond = refracted_cosine_squared(cosine, eta);
  const Floats3 refracted = facet * (cosine / eta - hn::Sqrt(at_least(beyond, 0))) - view * (1.0F / eta);
  return out_of(frame, normalized(select(beyond > 0, refracted, reflected)));
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
