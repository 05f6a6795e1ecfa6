#if defined(TESSERA_SHADE_SHADING_POINT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_SHADING_POINT_INL
#undef TESSERA_SHADE_SHADING_POINT_INL
#else
#define TESSERA_SHADE_SHADING_POINT_INL
#endif

// Centroid sampling. Chooses where in its pixel each fragment is shaded: at the centre if its face is there,
// and else at one of its own samples, so that no colour is ever taken from outside a face.

#include "core/raster/fragments-inl.hpp"
#include "core/raster/samples.hpp"
#include "core/shade/intersect-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

HWY_INLINE ViewTriangles fetch_triangles(const DrawShading& surface, const std::int32_t* primitive) {
  alignas(64) std::int32_t corner[3][kLanes];
  for (int lane = 0; lane < kLanes; ++lane) {
    for (int k = 0; k < 3; ++k)
      corner[k][lane] = static_cast<std::int32_t>(surface.primitives[primitive[lane]][k]);
  }
  return fetch_triangles(surface, corner[0], corner[1], corner[2]);
}

HWY_INLINE Mask triangles_hold(const ViewTriangles& triangles, const Rays& rays) {
  const Floats2 weights = weights_of(see_along(rays, triangles));
  // A centre on the diagonal of a quad must not fall between its triangles.
  constexpr float kSlack = 2e-6F;
  return (weights.x >= -kSlack) & (weights.y >= -kSlack) & (weights.x + weights.y <= 1 + kSlack);
}

/// The other half of a quad, or for any other face a neighbour within it, or else the triangle itself.
inline std::int32_t partner_of(const Polygons& polygons, std::int32_t triangle) {
  const std::vector<std::uint32_t>& faces = polygons.face_of_triangle;
  if (triangle > 0 && faces[triangle - 1] == faces[triangle]) return triangle - 1;
  return triangle + (triangle + 1U < faces.size() && faces[triangle + 1] == faces[triangle]);
}

/// Hands fragments whose centre lies in the other half of their face over to that half.
inline Mask move_to_partners(const DrawShading& surface, std::int32_t* primitive, const Rays& rays,
                             Mask missed) {
  alignas(64) std::int32_t partner[kLanes];
  for (int lane = 0; lane < kLanes; ++lane)
    partner[lane] = partner_of(surface.mesh->polygons, primitive[lane]);
  const Mask moved = missed & triangles_hold(fetch_triangles(surface, partner), rays);
  store(primitive, select(moved, load(partner), load(primitive)));
  return moved;
}

/// `found` holds the batch's triangles, or is null. Returns whether any fragment went to another triangle.
inline bool choose_shading_points(const DrawShading& surface, const PerVector<ViewTriangles>* found,
                                  FragmentBatch& batch) {
  const Floats2 origin = splat(Float2(batch.area.left, batch.area.top) + 0.5F);
  const int count = batch.count;
  for (int i = 0; i < count; i += kLanes) {
    const Ints place = load(batch.place + i);
    store2(batch.pixel, i, origin + Floats2{to_floats(places_x(place)), to_floats(places_y(place))});
  }
  if (batch.samples == 1 || surface.draw->primitive != Primitive::kTriangle) return false;

  const RayCaster caster = ray_caster(*surface.draw->lens);
  const std::int32_t whole = whole_pixel(batch.samples);
  const bool has_partners = !surface.mesh->polygons.starts.empty();
  std::array<Float2, kMostSamples> offsets;
  std::ranges::transform(sample_offsets(batch.samples), offsets.begin(), from_pixel_centre);
  bool any_moved = false;
  for (int i = 0; i < count; i += kLanes) {
    // A triangle that holds all the samples holds the centre between them.
    const Ints place = load(batch.place + i);
    Mask missed = !equal(place & whole, splat(whole));
    if (!any(missed)) continue;
    const Floats2 centre = load2(batch.pixel, i);
    const Rays rays = rays_through(caster, centre);
    missed = missed & !(found ? triangles_hold((*found)[i], rays)
                              : triangles_hold(fetch_triangles(surface, batch.primitive + i), rays));
    if (has_partners && any(missed)) {
      const Mask moved = move_to_partners(surface, batch.primitive + i, rays, missed);
      any_moved |= any(moved);
      missed = missed & !moved;
    }
    Floats2 first_held = splat(Float2(0));
    for (int sample = batch.samples - 1; sample >= 0; --sample)
      first_held = select(holds_sample(place, sample), splat(offsets[sample]), first_held);
    store2(batch.pixel, i, select(missed, centre + first_held, centre));
  }
  return any_moved;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
