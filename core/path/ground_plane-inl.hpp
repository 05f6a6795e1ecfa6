#if defined(TESSERA_PATH_GROUND_PLANE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_GROUND_PLANE_INL
#undef TESSERA_PATH_GROUND_PLANE_INL
#else
#define TESSERA_PATH_GROUND_PLANE_INL
#endif

// Where rays cross the ground, and what is known of its shadow there.

#include "core/path/ground.hpp"
#include "core/simd/fetch-inl.hpp"
#include "core/simd/geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

struct GroundCrossing {
  /// The lanes that cross it from above, and of those, the ones that do so outside the picture.
  Mask crosses, is_unseen;
  /// A little under it, and so under the faces that rest on it.
  Floats3 position;
  /// What its shadow lets through, or 1 where that is not known.
  Floats3 passing;
};

inline GroundCrossing cross_ground(const GroundPlane& ground, Floats3 origin, Floats3 direction) {
  const Floats3 up = splat(ground.up);
  const Floats height = dot(origin, up) - ground.level, descent = -dot(direction, up);
  const Floats distance = at_least(height, 0) / at_least(descent, 1e-20F);
  const Mask crosses = (descent > 0) & (height > -1e-6F) & (distance < 1e6F);
  Floats3 position = origin + direction * zero_unless(crosses, distance);
  position = position - up * (2e-6F / inverse_length(position));
  if (ground.seen == nullptr || !any(crosses)) return {crosses, crosses, position, splat(Float3(1))};

  const FloatImage& seen = *ground.seen;
  const Floats4 clip = project_point(ground.to_clip, position);
  const Floats2 size = splat(Float2(seen.width, seen.height));
  const Floats2 pixel = Floats2{clip.x, clip.y} * (1.0F / at_least(clip.w, 1e-20F));
  const Mask is_seen =
      crosses & (clip.w > 0) & (pixel.x > 0) & (pixel.y > 0) & (pixel.x < size.x) & (pixel.y < size.y);
  const Floats3 passing =
      look_up_grid(reinterpret_cast<const Float4*>(seen.values.data()), seen.width, seen.height,
                   select(is_seen, pixel - splat(Float2(0.5F)), splat(Float2(0))), false);
  return {crosses, crosses & !is_seen, position, select(is_seen, passing, splat(Float3(1)))};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
