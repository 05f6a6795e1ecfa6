#if defined(TESSERA_BRDF_SHEEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_BRDF_SHEEN_INL
#undef TESSERA_BRDF_SHEEN_INL
#else
#define TESSERA_BRDF_SHEEN_INL
#endif

// The sheen of cloth, as in KHR_materials_sheen: Conty and Kulla, "Production Friendly Microfacet Sheen
// BRDF".

#include "core/brdf/fresnel-inl.hpp"
#include "core/simd/elementary-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Below this the lobe is too thin a rim to sample.
constexpr float kLeastSheenRoughness = 0.1F;

HWY_INLINE Floats power_of(Floats x, Floats y) {
  return exp2_of(clamp(log2_of(at_least(x, 1e-30F)) * y, -100, 100));
}

/// The paper's fit of Smith's Λ.
inline Floats sheen_masking(Floats alpha, Floats cosine) {
  const Floats smoothness = squared(1.0F - alpha);
  const auto between = [&](float rough, float smooth)
                           HWY_ATTR { return rough + (smooth - rough) * smoothness; };
  const auto curve = [&](Floats x) HWY_ATTR {
    return between(21.5473F, 25.3245F) /
               (1.0F + between(3.82987F, 3.32435F) * power_of(x, between(0.19823F, 0.16801F))) +
           between(-1.97760F, -1.27393F) * x + between(-4.32054F, -4.85967F);
  };
  const Mask is_grazing = cosine < 0.5F;
  const Floats fitted = curve(select(is_grazing, cosine, 1.0F - cosine));
  return exp_of(select(is_grazing, fitted, 2.0F * curve(splat(0.5F)) - fitted));
}

/// The "Charlie" distribution times its visibility, times π.
inline Floats sheen_lobe(Floats roughness, Floats n_l, Floats n_v, Floats n_h) {
  const Floats alpha = squared(at_least(roughness, kLeastSheenRoughness));
  const Floats distribution = (1.0F + 0.5F / alpha) * power_of(1.0F - n_h * n_h, 0.5F / alpha);
  const Floats masking = 1.0F + sheen_masking(alpha, n_l) + sheen_masking(alpha, n_v);
  return distribution / at_least(4.0F * masking * n_l * n_v, 1e-6F);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
