#if defined(TESSERA_SHADE_SHADE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_SHADE_INL
#undef TESSERA_SHADE_SHADE_INL
#else
#define TESSERA_SHADE_SHADE_INL
#endif

// The stages of shading, in order.

#include "core/shade/base_color-inl.hpp"
#include "core/shade/gouraud-inl.hpp"
#include "core/shade/light-inl.hpp"
#include "core/shade/map_faces-inl.hpp"
#include "core/shade/shading_point-inl.hpp"
#include "core/shade/shadow-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Leaves colours alone up to a knee. Above it the brightest channel approaches 1 and the colour pales, with
/// the curve and constants of the shoulder of Khronos' PBR Neutral tone mapper.
HWY_INLINE Floats3 roll_off(Floats3 color) {
  constexpr float kKnee = 0.76F;
  constexpr float kPaling = 0.15F;
  constexpr float kRoom = 1 - kKnee;
  const Floats peak =
      hn::Max(hn::Max(at_least(color.x, kKnee), at_least(color.y, kKnee)), at_least(color.z, kKnee));
  const Floats rolled = 1.0F - kRoom * kRoom / (peak + (kRoom - kKnee));
  const Floats paleness = 1.0F - 1.0F / (kPaling * (peak - rolled) + 1.0F);
  return select(peak > kKnee, lerp(color * (rolled / peak), all_three(rolled), paleness), color);
}

inline void expose(const Lighting& lighting, FragmentBatch& batch) {
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats alpha = at_least(load(batch.alpha + i), 1e-6F);
    const Floats3 exposed = load3(batch.color, i) * splat(lighting.exposure);
    store3(batch.color, i,
           lighting.rolls_off_highlights ? roll_off(exposed * (1.0F / alpha)) * alpha : exposed);
  }
}

/// The first half of shading: finds the point that each fragment shows.
/// It does no more than the surface needs: an unlit quad, say, never fetches a vertex.
inline void find_surface(const DrawShading& surface, bool normal, bool face_normal, bool uvs,
                         FragmentBatch& batch) {
  const bool second_uvs =
      surface.uses_textures && surface.bound->uses_second_uvs && !surface.mesh->second_uvs.empty();
  const Wanted wanted{normal, face_normal, uvs && !surface.maps_faces, second_uvs};
  const bool intersects = normal || wanted.uvs || second_uvs || surface.uses_vertex_colors;
  if (intersects || uvs) choose_shading_points(surface, batch);
  if (intersects) intersect(surface, wanted, batch);
  if (uvs && surface.maps_faces) map_faces(surface, batch);
}

inline void shade_batch(const DrawShading& surface, const Lighting& lighting, FragmentBatch& batch) {
  const bool is_lit = surface.shading != Shading::kUnlit;
  const bool is_flat = surface.shading == Shading::kFlat;
  find_surface(surface, is_lit, is_flat || (is_lit && lighting.has_shadows), surface.uses_textures, batch);
  base_color(surface, Extent::kPixel, batch);
  if (!is_lit) return;

  if (lighting.has_shadows) find_receivers(surface, batch);
  if (is_flat) std::memcpy(batch.normal, batch.face_normal, sizeof batch.normal);
  const FindVisibility from_maps = [&](const Lamp& lamp, Row& visibility)
                                       HWY_ATTR { look_up_shadow(lamp, surface, batch, visibility); };
  if (surface.shading < Shading::kPhong) {
    light_coarsely(surface, lighting, from_maps, batch);
  } else {
    if (needs_viewer(surface)) find_viewer(surface, batch);
    light_points(surface, lighting, from_maps, batch);
  }
  if (!is_black(surface.material().emissive)) add_emission(surface, batch);
  if (lighting.exposure != 1 || lighting.rolls_off_highlights) expose(lighting, batch);
}

inline void probe_batch(const DrawShading& surface, FragmentBatch& batch) {
  const bool is_flat = surface.shading == Shading::kFlat;
  find_surface(surface, true, is_flat, true, batch);
  if (is_flat) std::memcpy(batch.normal, batch.face_normal, sizeof batch.normal);
  if (surface.draw->translucent) base_color(surface, Extent::kPoint, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
