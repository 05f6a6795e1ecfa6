#if defined(TESSERA_RASTER_RAY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_RASTER_RAY_INL
#undef TESSERA_RASTER_RAY_INL
#else
#define TESSERA_RASTER_RAY_INL
#endif

// The ray of a pixel in view space, and where it meets a ball.

#include "core/raster/lens.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// At depth d the ray is at (origin + d·slope, -d).
struct Rays {
  Floats2 origin;
  Floats2 slope;
};

/// A lens in the form that kernels use.
struct RayCaster {
  Float2 centre;
  /// The change of a ray's `origin` and `slope` per pixel. One of the two is zero.
  Float2 origin_step;
  Float2 slope_step;
};

HWY_INLINE RayCaster ray_caster(const Lens& lens) {
  const Float2 step = 1.0 / lens.scale;
  return {lens.centre, lens.orthographic ? step : Float2(0), lens.orthographic ? Float2(0) : step};
}

HWY_INLINE Rays rays_through(const RayCaster& caster, Floats2 pixel) {
  const Floats2 from_centre = pixel - splat(caster.centre);
  return {from_centre * splat(caster.origin_step), from_centre * splat(caster.slope_step)};
}

HWY_INLINE Floats3 direction_of(const Rays& rays) { return {rays.slope.x, rays.slope.y, splat(-1.0F)}; }

HWY_INLINE Floats3 point_at(const Rays& rays, Floats depth) {
  const Floats2 across = rays.origin + rays.slope * depth;
  return {across.x, across.y, -depth};
}

struct BallHit {
  Mask hit;
  /// Of the ball's front. For a ray that misses, of its closest approach.
  Floats depth;
};

HWY_INLINE BallHit meet_ball(const Rays& rays, Floats3 centre, float radius) {
  // Measuring from the closest approach keeps a small, far ball from cancelling to nothing.
  const Floats3 direction = direction_of(rays);
  const Floats per_length_squared = 1.0F / dot(direction, direction);
  const Floats closest = dot(centre - point_at(rays, splat(0.0F)), direction) * per_length_squared;
  const Floats3 miss = centre - point_at(rays, closest);
  const Floats half_chord_squared = (radius * radius - dot(miss, miss)) * per_length_squared;
  return {half_chord_squared > 0, closest - hn::Sqrt(at_least(half_chord_squared, 0))};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
