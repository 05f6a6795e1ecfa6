#if defined(TESSERA_BRDF_FRAME_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_BRDF_FRAME_INL
#undef TESSERA_BRDF_FRAME_INL
#else
#define TESSERA_BRDF_FRAME_INL
#endif

// The axes around a normal, and directions drawn in them.

#include "core/simd/elementary-inl.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

struct Frame {
  Floats3 tangent, bitangent, normal;
};

/// Duff and others, "Building an Orthonormal Basis, Revisited".
HWY_INLINE Frame frame_around(Floats3 n) {
  const Floats sign = select(n.z < 0, splat(-1.0F), splat(1.0F));
  const Floats a = -1.0F / (sign + n.z);
  const Floats b = n.x * n.y * a;
  return {{1.0F + sign * n.x * n.x * a, sign * b, -sign * n.x}, {b, sign + n.y * n.y * a, -n.y}, n};
}

HWY_INLINE Floats3 into(const Frame& frame, Floats3 v) {
  return {dot(frame.tangent, v), dot(frame.bitangent, v), dot(frame.normal, v)};
}
HWY_INLINE Floats3 out_of(const Frame& frame, Floats3 v) {
  return frame.tangent * v.x + frame.bitangent * v.y + frame.normal * v.z;
}

/// The direction at this height on the unit sphere, so many turns about z.
HWY_INLINE Floats3 on_sphere(Floats z, Floats turns) {
  const Floats radius = hn::Sqrt(at_least(1.0F - z * z, 0));
  return {radius * cosine_of_turns(turns), radius * sine_of_turns(turns), z};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
