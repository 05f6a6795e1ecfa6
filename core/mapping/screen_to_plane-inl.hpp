#if defined(TESSERA_MAPPING_SCREEN_TO_PLANE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_MAPPING_SCREEN_TO_PLANE_INL
#undef TESSERA_MAPPING_SCREEN_TO_PLANE_INL
#else
#define TESSERA_MAPPING_SCREEN_TO_PLANE_INL
#endif

// Screen to plane: intersects each pixel's ray with the face's plane, by three planes and one division.

#include "core/mapping/bilinear-inl.hpp"
#include "core/mapping/screen_to_plane.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE Floats evaluate(Float3 plane, Floats2 pixel) {
  return plane.x * pixel.x + plane.y * pixel.y + plane.z;
}

HWY_INLINE Mapped meet_plane(const PlaneRatio& planes, Floats2 pixel) {
  const Floats2 from_origin = pixel - splat(planes.origin);
  const Floats per_q = 1.0F / evaluate(planes.q, from_origin);
  const Floats2 at = Floats2{evaluate(planes.u, from_origin), evaluate(planes.v, from_origin)} * per_q;
  // The quotient rule.
  return {at, Floats2{planes.u.x - at.x * planes.q.x, planes.v.x - at.y * planes.q.x} * per_q,
          Floats2{planes.u.y - at.x * planes.q.y, planes.v.y - at.y * planes.q.y} * per_q};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
