#if defined(TESSERA_BRDF_FRESNEL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_BRDF_FRESNEL_INL
#undef TESSERA_BRDF_FRESNEL_INL
#else
#define TESSERA_BRDF_FRESNEL_INL
#endif

// How much a smooth boundary reflects.

#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// What a dielectric with an index of 1.5 reflects when seen head on.
constexpr float kDielectricReflectance = 0.04F;

HWY_INLINE Floats squared(Floats x) { return x * x; }

/// Schlick's approximation runs from f0 at 0 to f90 at 1, by this weight.
HWY_INLINE Floats schlick_weight(Floats cosine) {
  const Floats x = 1.0F - cosine;
  return x * x * (x * x) * x;
}

HWY_INLINE Floats schlick(Floats f0, Floats cosine) { return lerp(f0, splat(1.0F), schlick_weight(cosine)); }

/// The reflectance head on, between two indices of refraction.
HWY_INLINE Floats f0_between(Floats a, Floats b) { return squared((a - b) / (a + b)); }

/// `eta` is the index beyond the boundary over the one before it.
HWY_INLINE Floats refracted_cosine_squared(Floats cosine, Floats eta) {
  return 1.0F - (1.0F - cosine * cosine) / (eta * eta);
}

/// Fresnel's equations for unpolarised light. It is 1 under total internal reflection.
HWY_INLINE Floats dielectric_fresnel(Floats cosine, Floats eta) {
  const Floats beyond = hn::Sqrt(at_least(refracted_cosine_squared(cosine, eta), 0));
  return 0.5F * (squared((cosine - eta * beyond) / (cosine + eta * beyond)) +
                 squared((eta * cosine - beyond) / (eta * cosine + beyond)));
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
