#if defined(TESSERA_SHADE_PHONG_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_PHONG_INL
#undef TESSERA_SHADE_PHONG_INL
#else
#define TESSERA_SHADE_PHONG_INL
#endif

// Lambert's diffuse light and the Blinn-Phong highlight.

#include "core/shade/lamp-inl.hpp"
#include "core/shade/surround-inl.hpp"
#include "core/simd/elementary-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// What multiplies the base colour, and what multiplies the specular colour.
struct alignas(64) LightSums {
  Row diffuse[3];
  Row shine[3];
};

struct LitPoints {
  const Row (&positions)[3];
  const Row (&normals)[3];
  /// Only a material with a highlight needs it.
  const Row (&to_viewer)[3];
};

/// Lights the given points. Shadows always fall on the batch's own.
inline void sum_lights(const DrawShading& surface, const Lighting& lighting,
                       const FindVisibility& find_visibility, const FragmentBatch& batch,
                       const LitPoints& points, LightSums& sums) {
  const auto& [positions, normals, to_viewer] = points;
  const Material& material = surface.material();
  const bool shines = !is_black(material.specular);
  const auto shininess = static_cast<float>(material.shininess);
  const int count = batch.count;
  Sampled open;
  if (surface.sampler(Slot::kOcclusion)) sample_occlusion(surface, batch, open);
  for (int i = 0; i < count; i += kLanes) {
    const Floats3 surround = surround_light(lighting, load3(normals, i), splat(1.0F));
    store3(sums.diffuse, i,
           surface.sampler(Slot::kOcclusion) ? surround * load(open.color[0] + i) : surround);
    if (shines) store3(sums.shine, i, splat(Float3(0)));
  }
  for (const Lamp& lamp : lighting.lamps) {
    alignas(64) Row visibility;
    find_visibility(lamp, visibility);
    for (int i = 0; i < count; i += kLanes) {
      const Floats3 position = load3(positions, i);
      const Floats3 normal = load3(normals, i);
      const ToLamp way = to_lamp(lamp, position);
      Floats3 power = power_reaching(lamp, way, visibility, i);
      if (lamp.is_from_panorama() && surface.sampler(Slot::kOcclusion))
        power = power * load(open.color[0] + i);
      const Floats facing = at_least(dot(normal, way.direction), 0);
      store3(sums.diffuse, i, load3(sums.diffuse, i) + power * facing);
      if (!shines || lamp.is_from_panorama()) continue;
      const Floats3 halfway = normalized(way.direction + load3(to_viewer, i));
      const Floats highlight =
          zero_unless(facing > 0, fraction_to_the_power(dot(normal, halfway), shininess));
      store3(sums.shine, i, load3(sums.shine, i) + power * highlight);
    }
  }
}

/// Replaces the base colour with the light that leaves the surface.
inline void reflect_sums(const DrawShading& surface, const LightSums& sums, FragmentBatch& batch) {
  const Float3 specular = surface.material().specular;
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 matt = load3(batch.color, i) * load3(sums.diffuse, i);
    store3(batch.color, i,
           is_black(specular) ? matt : matt + splat(specular) * load3(sums.shine, i) * load(batch.alpha + i));
  }
}

inline void light_phong(const DrawShading& surface, const Lighting& lighting,
                        const FindVisibility& find_visibility, FragmentBatch& batch) {
  LightSums sums;
  sum_lights(surface, lighting, find_visibility, batch, {batch.position, batch.normal, batch.to_viewer},
             sums);
  reflect_sums(surface, sums, batch);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
