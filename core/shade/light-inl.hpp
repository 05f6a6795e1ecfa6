#if defined(TESSERA_SHADE_LIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_LIGHT_INL
#undef TESSERA_SHADE_LIGHT_INL
#else
#define TESSERA_SHADE_LIGHT_INL
#endif

// The second half of shading: lights points that have been found. It reads only the batch's rows, so it knows
// nothing of the lens or the pixel.

#include "core/shade/normal_map-inl.hpp"
#include "core/shade/pbr-inl.hpp"
#include "core/shade/phong-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline bool needs_viewer(const DrawShading& surface) {
  return surface.shading == Shading::kPbr || !is_black(surface.material().specular);
}

/// Replaces the base colour with the light that is reflected.
inline void light_points(const DrawShading& surface, const Lighting& lighting,
                         const FindVisibility& find_visibility, FragmentBatch& batch) {
  if (surface.sampler(Slot::kNormal) && surface.draw->primitive == Primitive::kTriangle)
    apply_normal_map(surface, batch);
  (surface.shading == Shading::kPbr ? light_pbr : light_phong)(surface, lighting, find_visibility, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
