#if defined(TESSERA_MAPPING_BILINEAR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_MAPPING_BILINEAR_INL
#undef TESSERA_MAPPING_BILINEAR_INL
#else
#define TESSERA_MAPPING_BILINEAR_INL
#endif

// What every mapping hands on, and the steps that the bilinear ones share.

#include "core/mapping/bilinear.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The points that pixels map to, and how far they move per pixel. Filters need the latter.
struct Mapped {
  Floats2 at;
  Floats2 per_x;
  Floats2 per_y;
};

/// Pixels as they are.
HWY_INLINE Mapped unmapped(Floats2 pixel) { return {pixel, splat(Float2(1, 0)), splat(Float2(0, 1))}; }

HWY_INLINE Floats2 along_s(const Bilinear<Float2>& quad, Floats t) {
  return splat(quad.e) + splat(quad.g) * t;
}
HWY_INLINE Floats2 along_t(const Bilinear<Float2>& quad, Floats s) {
  return splat(quad.f) + splat(quad.g) * s;
}

/// From (s, t) to the quad.
HWY_INLINE Mapped blend_corners(const Bilinear<Float2>& quad, const Mapped& st) {
  const Floats2 per_s = along_s(quad, st.at.y);
  const Floats2 per_t = along_t(quad, st.at.x);
  return {splat(quad.a) + splat(quad.e) * st.at.x + per_t * st.at.y, per_s * st.per_x.x + per_t * st.per_x.y,
          per_s * st.per_y.x + per_t * st.per_y.y};
}

/// Completes the (s, t) that was found for `point` with its derivatives, through the inverse of the Jacobian.
HWY_INLINE Mapped with_derivatives(const Bilinear<Float2>& quad, Floats2 st, const Mapped& point) {
  const Floats2 per_s = along_s(quad, st.y);
  const Floats2 per_t = along_t(quad, st.x);
  const Floats per_area = 1.0F / cross(per_s, per_t);
  return {st, Floats2{cross(point.per_x, per_t), cross(per_s, point.per_x)} * per_area,
          Floats2{cross(point.per_y, per_t), cross(per_s, point.per_y)} * per_area};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
