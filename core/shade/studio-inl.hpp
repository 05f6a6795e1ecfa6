#if defined(TESSERA_SHADE_STUDIO_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_STUDIO_INL
#undef TESSERA_SHADE_STUDIO_INL
#else
#define TESSERA_SHADE_STUDIO_INL
#endif

// The built-in environment: a photo studio around the camera, as a formula that can be blurred by any amount.

#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// A round softbox. Angles are measured as 1 - cos, which is in proportion to solid angle: 2 is the whole
/// sphere. Blurring widens the box and dims it, keeping its total light.
HWY_INLINE Floats softbox(Floats3 direction, Floats blur, Float3 towards, float size, float radiance) {
  const Floats angle = 1.0F - dot(direction, splat(towards));
  const Floats core = at_least(size - blur, 0);
  const Floats rim = size + blur;
  const Floats t = clamp((rim - angle) / (rim - core), 0, 1);
  return t * t * (3.0F - 2.0F * t) * (2 * size * radiance / (rim + core));
}

/// The radiance from a direction in view space, with a mean of about 1. A `blur` of 0 is what a mirror shows
/// and 1 what a matt surface gathers.
HWY_INLINE Floats studio(Floats3 direction, Floats blur) {
  const Floats soft = blur + 0.02F;
  const Floats height = clamp(direction.y / (0.25F + 1.25F * blur), -1, 1);
  const Floats room = 0.58F + 0.3F * height * (1.5F - 0.5F * height * height);
  return room + softbox(direction, soft, {-0.58F, 0.58F, 0.572F}, 0.09F, 5.0F) +
         softbox(direction, soft, {0.86F, 0.18F, 0.477F}, 0.07F, 2.6F) +
         softbox(direction, soft, {0.2F, 0.72F, -0.665F}, 0.08F, 2.6F);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
