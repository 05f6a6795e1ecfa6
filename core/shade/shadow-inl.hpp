#if defined(TESSERA_SHADE_SHADOW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_SHADOW_INL
#undef TESSERA_SHADE_SHADOW_INL
#else
#define TESSERA_SHADE_SHADOW_INL
#endif

// How much of a lamp each fragment sees, from its shadow maps.

#include "core/raster/fragments-inl.hpp"
#include "core/raster/samples.hpp"
#include "core/shade/intersect-inl.hpp"
#include "core/shade/lamp-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// A smooth-shaded mesh would show its facets at the edge of its own shadow. So shadows are looked up on the
/// curved surface that the vertex normals suggest, as in Hanika's "Hacking the Shadow Terminator".
inline void find_receivers(const DrawShading& surface, FragmentBatch& batch) {
  const bool is_smooth = surface.draw->primitive == Primitive::kTriangle && surface.shading != Shading::kFlat;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 position = load3(batch.position, i);
    Floats3 lifts[3] = {splat(Float3(0)), splat(Float3(0)), splat(Float3(0))};
    for (int k = 0; is_smooth && k < 3; ++k) {
      const Vertices vertex = fetch_vertices(*surface.mesh, batch.corner[k] + i);
      const Floats3 normal = view_normal(surface, vertex.normal) * load(batch.side + i);
      lifts[k] =
          normal * at_least(dot(transform_point(surface.to_view, vertex.position) - position, normal), 0);
    }
    const Floats3 face_normal = load3(batch.face_normal, i);
    const Floats height =
        dot(interpolate(lifts[0], lifts[1], lifts[2], load2(batch.barycentric, i)), face_normal);
    store3(batch.receiver, i, position + face_normal * at_least(height, 0));
  }
}

/// A quadratic B-spline over three texels. `offset` runs from 0 to 1 across the middle one.
HWY_INLINE Floats3 spline_weights(Floats offset) {
  const Floats before = 0.5F * (1.0F - offset) * (1.0F - offset);
  const Floats after = 0.5F * offset * offset;
  return {before, 1.0F - before - after, after};
}

/// Percentage-closer filtering (PCF): compares a point of the map's clip space with three by three texels,
/// and blends the answers. Those lie around the point moved by `shift` texels.
HWY_INLINE Floats lit_share(const ShadowMap& map, const Floats4& clip, Float2 shift) {
  const Floats per_w = 1.0F / clip.w;
  const Floats nearness = clip.z * per_w;
  const Floats x = clamp(clip.x * per_w + (shift.x - 1), 0, static_cast<float>(map.width) - 2.01F);
  const Floats y = clamp(clip.y * per_w + (shift.y - 1), 0, static_cast<float>(map.height) - 2.01F);
  const Floats3 across = spline_weights(x - hn::Floor(x));
  alignas(64) std::int32_t first[kLanes];
  store(first, round_to_ints(hn::Floor(y)) * map.width + round_to_ints(hn::Floor(x)));
  const auto lit_in_row = [&](int row) HWY_ATTR {
    Floats3 passing = across;
    for (const TransmittanceLayer& translucent : map.layers) {
      if (translucent.nearness.size() == 0) break;
      const Floats4 before = fetch_four_words(translucent.nearness.data() + row * map.width, first);
      if (!any(nearness < hn::Max(hn::Max(before.x, before.y), before.z))) break;
      const Floats3 dimmed =
          across * xyz(fetch_four_words(translucent.transmittance.data() + row * map.width, first));
      passing = {select(nearness < before.x, dimmed.x, passing.x),
                 select(nearness < before.y, dimmed.y, passing.y),
                 select(nearness < before.z, dimmed.z, passing.z)};
    }
    const Floats4 solid = fetch_four_words(map.solid.data() + row * map.width, first);
    return zero_unless(nearness >= solid.x, passing.x) + zero_unless(nearness >= solid.y, passing.y) +
           zero_unless(nearness >= solid.z, passing.z);
  };
  return dot({lit_in_row(0), lit_in_row(1), lit_in_row(2)}, spline_weights(y - hn::Floor(y)));
}

/// How far the point on the face moves per pixel, in x and in y.
struct PixelSides {
  Floats3 x, y;
};

HWY_INLINE PixelSides pixel_sides(const RayCaster& caster, const FragmentBatch& batch, int i) {
  const Floats3 ray = direction_of(rays_through(caster, load2(batch.pixel, i)));
  const Floats3 normal = load3(batch.face_normal, i);
  const Floats2 size = pixel_size_at(caster, load3(batch.position, i));
  // The bound keeps a pixel at a face's very rim from reaching far beyond it.
  const Floats3 slide = ray * (1.0F / at_least(-dot(normal, ray), 0.2F));
  const auto in_plane = [&](Floats3 v) HWY_ATTR { return v - normal * dot(v, normal); };
  return {in_plane(splat(Float3(1, 0, 0)) + slide * normal.x) * size.x,
          in_plane(splat(Float3(0, 1, 0)) + slide * normal.y) * size.y};
}

/// Normal offset bias: where a point is looked up in a map. Lifted off its face, it clears the face's own
/// texels under the filter. A step towards the eye clears a face that meets it in a corner, and stays on the
/// same side of that.
HWY_INLINE Floats3 lifted(Floats3 point, Floats3 normal, Floats3 to_lamp, Floats3 to_eye, Floats pixel_size,
                          const ShadowView& view) {
  const Floats texel = view.texel_size * moved_along(view.to_clip, 3, point);
  const Floats cosine = dot(normal, to_lamp);
  const Floats lift = texel * (0.5F + 2.8F * hn::Sqrt(at_least(1.0F - cosine * cosine, 0)));
  return point + normal * lift + to_eye * hn::Max(at_least(2.5F * texel, 0), at_least(0.05F * pixel_size, 0));
}

HWY_INLINE Mask answers_for(const ShadowView& view, const Floats4& clip) {
  return (clip.x > view.low.x * clip.w) & (clip.x < view.high.x * clip.w) & (clip.y > view.low.y * clip.w) &
         (clip.y < view.high.y * clip.w);
}

/// The mean over each fragment's own samples, so that a shadow's edge is as smooth as a face's. Each sample
/// also looks at other texels, which hides their steps where they are larger than pixels.
HWY_FLATTEN inline void look_up_shadow(const Lamp& lamp, const DrawShading& surface,
                                       const FragmentBatch& batch, Row& visibility) {
  if (lamp.shadow.empty()) return;
  constexpr float kSpread = 2;
  const RayCaster caster = ray_caster(*surface.draw->lens);
  const std::span<const SampleOffset> samples = sample_offsets(batch.samples);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 receiver = load3(batch.receiver, i);
    const Floats3 direction = to_lamp(lamp, receiver).direction;
    const PixelSides sides = pixel_sides(caster, batch, i);
    const Floats2 shaded_at = load2(batch.pixel, i);
    const Floats3 to_eye = direction_of(rays_through(caster, shaded_at)) * splat(-1.0F);
    const Floats2 to_centre =
        Floats2{hn::Floor(shaded_at.x) + 0.5F, hn::Floor(shaded_at.y) + 0.5F} - shaded_at;
    const Ints held = load(batch.place + i) & whole_pixel(batch.samples);
    Ints unanswered = zero_unless(dot(load3(batch.normal, i), direction) > 0, held);
    Floats dark = splat(0.0F);
    for (const ShadowView& view : lamp.shadow) {
      if (all(equal(unanswered, splat(0)))) break;
      const Floats3 point = lifted(receiver, load3(batch.face_normal, i), direction, to_eye,
                                   pixel_size_at(caster, receiver).x, view);
      for (int sample = 0; sample < batch.samples; ++sample) {
        const Float2 from_centre = from_pixel_centre(samples[sample]);
        const Floats2 offset = to_centre + splat(from_centre);
        const Floats4 clip = project_point(view.to_clip, point + sides.x * offset.x + sides.y * offset.y);
        const Mask answered = holds_sample(unanswered, sample) & answers_for(view, clip);
        if (!any(answered)) continue;
        dark += zero_unless(answered, 1.0F - lit_share(*view.map, clip, from_centre * kSpread));
        unanswered ^= zero_unless(answered, splat(sample_bit(sample)));
      }
    }
    store(visibility + i, 1.0F - dark / sample_count(held, batch.samples));
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
