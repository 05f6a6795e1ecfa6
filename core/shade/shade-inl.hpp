#if defined(TESSERA_SHADE_SHADE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_SHADE_INL
#undef TESSERA_SHADE_SHADE_INL
#else
#define TESSERA_SHADE_SHADE_INL
#endif

// The stages of shading, in order.

#include "core/shade/base_color-inl.hpp"
#include "core/shade/find-inl.hpp"
#include "core/shade/gouraud-inl.hpp"
#include "core/shade/light-inl.hpp"
#include "core/shade/shadow-inl.hpp"
#include "core/shade/tone_map-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

inline void expose(const Lighting& lighting, FragmentBatch& batch) {
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats alpha = at_least(load(batch.alpha + i), 1e-6F);
    const Floats3 exposed = load3(batch.color, i) * splat(lighting.exposure);
    store3(batch.color, i,
           lighting.tone_map != ToneMap::kNone
               ? tone_mapped(lighting.tone_map, exposed * (1.0F / alpha)) * alpha
               : exposed);
  }
}

inline void shade_batch(const DrawShading& surface, const Lighting& lighting, FragmentBatch& batch) {
  const bool is_lit = surface.shading != Shading::kUnlit;
  const bool is_flat = surface.shading == Shading::kFlat;
  find_surface(surface, is_lit || surface.has_back_color, is_flat || (is_lit && lighting.has_shadows),
               surface.uses_textures, batch);
  const GroupFiltering filtering(surface, batch);
  base_color(surface, MaskExtent::kPixel, batch);
  if (!is_lit) return;

  if (lighting.has_shadows) find_receivers(surface, batch);
  if (is_flat) std::memcpy(batch.normal, batch.face_normal, sizeof batch.normal);
  const FindVisibility from_maps = [&](const Lamp& lamp, Row& visibility)
                                       HWY_ATTR { look_up_shadow(lamp, surface, batch, visibility); };
  if (surface.shading < Shading::kPhong) {
    light_coarsely(surface, lighting, from_maps, batch);
    add_emission(surface, batch);
  } else {
    if (needs_viewer(surface)) find_viewer(surface, batch);
    light_points(surface, lighting, from_maps, batch);
  }
  if (lighting.exposure != 1 || lighting.tone_map != ToneMap::kNone) expose(lighting, batch);
}

inline void find_batch(const DrawShading& surface, FragmentBatch& batch) {
  find_surface(surface, true, true, surface.uses_textures, batch);
  find_viewer(surface, batch);
}

inline void shade_sky(const Lens& lens, const Lighting& lighting, FragmentBatch& batch) {
  const RayCaster caster = ray_caster(lens);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Ints place = load(batch.place + i);
    const Floats2 pixel = splat(Float2(batch.area.left, batch.area.top) + 0.5F) +
                          Floats2{to_floats(places_x(place)), to_floats(places_y(place))};
    store3(batch.color, i, background_light(lighting, normalized(direction_of(rays_through(caster, pixel)))));
  }
}

inline void probe_batch(const DrawShading& surface, bool wants_color, FragmentBatch& batch) {
  const bool is_flat = surface.shading == Shading::kFlat;
  find_surface(surface, true, is_flat, true, batch);
  if (is_flat) std::memcpy(batch.normal, batch.face_normal, sizeof batch.normal);
  if (wants_color || surface.draw->translucent) base_color(surface, MaskExtent::kPoint, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
