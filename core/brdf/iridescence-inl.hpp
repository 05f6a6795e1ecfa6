#if defined(TESSERA_BRDF_IRIDESCENCE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_BRDF_IRIDESCENCE_INL
#undef TESSERA_BRDF_IRIDESCENCE_INL
#else
#define TESSERA_BRDF_IRIDESCENCE_INL
#endif

// The colours of a thin film, as in KHR_materials_iridescence: Belcour and Barla, "A Practical Extension to
// Microfacet Theory for the Modeling of Varying Iridescence".

#include "core/brdf/fresnel-inl.hpp"
#include "core/simd/elementary-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The eye's response to two waves whose paths differ by `nanometres`, from Gaussian fits of the CIE's
/// curves.
inline Floats3 interference(Floats nanometres) {
  // Each fit is in waves per micrometre: its height, its centre and its variance.
  const auto band = [&](float height, float centre, float variance) HWY_ATTR {
    const Floats micrometres = nanometres * 1e-3F;
    return height * cosine_of_turns(micrometres * centre) *
           exp_of(squared(micrometres * (2 * kPi)) * -variance);
  };
  const Floats3 cie{band(0.84659F, 1.6810F, 4.3278e-3F) + band(0.15387F, 2.2399F, 4.5282e-3F),
                    band(1.00022F, 1.7953F, 9.3046e-3F), band(1.00112F, 2.2084F, 6.6121e-3F)};
  return {dot(cie, splat(Float3(3.2404542F, -1.5371385F, -0.4985314F))),
          dot(cie, splat(Float3(-0.9692660F, 1.8760108F, 0.0415560F))),
          dot(cie, splat(Float3(0.0556434F, -0.2040259F, 1.0572252F)))};
}

/// The reflectance of a base that has `f0` in air, under a film. It sums Airy's series to the second order.
inline Floats3 film_fresnel(Floats3 f0, float film_ior, Floats nanometres, Floats cosine) {
  // A film that thins to nothing becomes air.
  const Floats thin = clamp(nanometres * (1 / 0.03F), 0, 1);
  const Floats ior = 1.0F + (film_ior - 1) * thin * thin * (3.0F - 2.0F * thin);
  const Floats inner_cosine = hn::Sqrt(at_least(1.0F - (1.0F - cosine * cosine) / (ior * ior), 0));
  const Floats top = schlick(f0_between(ior, splat(1.0F)), cosine);
  const Floats passing = squared(1.0F - top);
  const Floats path = 2.0F * ior * nanometres * inner_cosine;
  const Floats3 first = interference(path);
  const Floats3 second = interference(2.0F * path);
  const auto channel = [&](Floats base_f0, Floats once, Floats twice) HWY_ATTR {
    const Floats root = hn::Sqrt(clamp(base_f0, 0, 0.9999F));
    const Floats base_ior = (1.0F + root) / (1.0F - root);
    const Floats bottom = schlick(f0_between(base_ior, ior), inner_cosine);
    const Floats round_trip = clamp(top * bottom, 1e-5F, 0.9999F);
    const Floats within = passing * bottom / (1.0F - round_trip);
    // A wave turns over where it meets a denser medium.
    const Floats step = hn::Sqrt(round_trip) * select(base_ior < ior, splat(1.0F), splat(-1.0F));
    return clamp(top + within + 2.0F * (within - (1.0F - top)) * step * (once + step * twice), 0, 1);
  };
  return {channel(f0.x, first.x, second.x), channel(f0.y, first.y, second.y),
          channel(f0.z, first.z, second.z)};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
