#if defined(TESSERA_BRDF_MICROFACET_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_BRDF_MICROFACET_INL
#undef TESSERA_BRDF_MICROFACET_INL
#else
#define TESSERA_BRDF_MICROFACET_INL
#endif

// The glossy lobe: the GGX distribution of Walter and others, with Heitz's height-correlated Smith masking.
// Lobes leave out Fresnel's term, and are multiplied by the π that a lamp's irradiance has.

#include "core/brdf/frame-inl.hpp"
#include "core/brdf/fresnel-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Floats microfacet_lobe(Floats roughness, Floats n_l, Floats n_v, Floats n_h) {
  const Floats alpha_squared = roughness * roughness * (roughness * roughness);
  const Floats spread = at_least(1.0F - n_h * n_h, 0) + n_h * n_h * alpha_squared;
  const Floats masking = n_l * hn::Sqrt(lerp(n_v * n_v, splat(1.0F), alpha_squared)) +
                         n_v * hn::Sqrt(lerp(n_l * n_l, splat(1.0F), alpha_squared));
  return 0.5F * alpha_squared / (spread * spread * masking);
}

// The rest take directions in the surface's frame, and an alpha (roughness squared) for each of its tangents.
// They keep their precision down to a mirror.

HWY_INLINE Floats ggx_distribution(Floats2 alpha, Floats3 halfway) {
  const Floats3 stretched{halfway.x / alpha.x, halfway.y / alpha.y, halfway.z};
  return 1.0F / (alpha.x * alpha.y * squared(at_least(dot(stretched, stretched), 1e-6F)));
}

/// (1 + 2Λ)·cos, where Λ is Smith's measure of how much is masked from a direction.
HWY_INLINE Floats ggx_masking(Floats2 alpha, Floats3 v) {
  return hn::Sqrt(squared(alpha.x * v.x) + squared(alpha.y * v.y) + squared(v.z));
}

HWY_INLINE Floats anisotropic_lobe(Floats2 alpha, Floats3 light, Floats3 view) {
  const Floats masking = hn::Abs(light.z) * ggx_masking(alpha, view) + view.z * ggx_masking(alpha, light);
  return 0.5F * ggx_distribution(alpha, normalized(light + view)) / at_least(masking, 1e-9F);
}

/// A facet's normal, as likely as the facet is large from `view`. `random` is from 0 to 1.
/// Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps".
HWY_INLINE Floats3 sample_facet(Floats2 alpha, Floats3 view, Floats2 random) {
  const Floats3 stretched = normalized({view.x * alpha.x, view.y * alpha.y, view.z});
  const Floats3 sum = on_sphere((1.0F - random.y) * (1.0F + stretched.z) - stretched.z, random.x) + stretched;
  return normalized({sum.x * alpha.x, sum.y * alpha.y, at_least(sum.z, 1e-6F)});
}

/// π times the density with which mirroring `view` in a sampled facet gives `light`.
HWY_INLINE Floats facet_density(Floats2 alpha, Floats3 light, Floats3 view) {
  const Floats3 facet = normalized(light + view);
  return zero_unless(facet.z > 0,
                     0.5F * ggx_distribution(alpha, facet) / (view.z + ggx_masking(alpha, view)));
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
