#if defined(TESSERA_SHADE_PBR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_PBR_INL
#undef TESSERA_SHADE_PBR_INL
#else
#define TESSERA_SHADE_PBR_INL
#endif

// Direct light on a pbr material: from lamps by its BRDF, and from all around by the split sum.

#include "core/shade/lamp-inl.hpp"
#include "core/shade/read_brdf-inl.hpp"
#include "core/shade/surround-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// A cheap estimate that serves a plain material under ambient light and the built-in studio.
HWY_INLINE Floats3 reflect_surround_plainly(const Brdf& brdf, const Lighting& lighting) {
  // Roughness weakens the bright rim that Fresnel's law gives, and pulls the reflection towards the normal.
  const Floats rim = schlick_weight(brdf.n_v) * (1.0F - brdf.roughness);
  const Floats3 matt = brdf.color * (1.0F - brdf.metallic) * ((1 - kDielectricReflectance) * (1.0F - rim));
  const Floats3 reflectance = lerp(brdf.f0, splat(Float3(1)), rim);
  if (is_black(lighting.studio))
    return matt * splat(lighting.ambient) + reflectance * splat(lighting.ambient);
  const Floats3 reflected =
      normalized(lerp(brdf.normal * (2.0F * brdf.n_v) - brdf.view, brdf.normal, squared(brdf.roughness)));
  const auto arriving = [&](Floats3 direction, Floats blur) HWY_ATTR {
    return splat(lighting.ambient) + splat(lighting.studio) * studio(direction, blur);
  };
  return matt * arriving(brdf.normal, splat(1.0F)) +
         reflectance * arriving(reflected, studio_blur(brdf.roughness));
}

/// The middle of a glossy lobe. Lagarde and de Rousiers, "Moving Frostbite to Physically Based Rendering".
HWY_INLINE Floats3 dominant_direction(Floats3 normal, Floats3 view, Floats roughness) {
  const Floats smoothness = 1.0F - squared(roughness);
  return normalized(
      lerp(normal, mirrored(view, normal), smoothness * (hn::Sqrt(smoothness) + squared(roughness))));
}

/// Brushed metal stretches its reflection as if it were curved along the tangent. As in
/// KHR_materials_anisotropy.
HWY_INLINE Floats3 bent_for_anisotropy(const Brdf& brdf) {
  const Floats3 groove = cross(brdf.normal, brdf.tangent);
  const Floats3 facing = normalized(brdf.view - groove * dot(groove, brdf.view));
  return normalized(
      lerp(facing, brdf.normal, squared(squared(1.0F - brdf.anisotropy * (1.0F - brdf.roughness)))));
}

/// Each layer's albedo, times the light that its lobe gathers.
inline Floats3 reflect_surround(const Brdf& brdf, Lobes lobes, const Lighting& lighting) {
  const Floats one = splat(1.0F);
  const auto gathered = [&](Floats3 normal, Floats roughness) HWY_ATTR {
    return surround_light(lighting, dominant_direction(normal, brdf.view, roughness), roughness);
  };
  Floats3 sum = brdf.albedos.glossy *
                gathered(lobes.anisotropy ? bent_for_anisotropy(brdf) : brdf.normal, brdf.roughness);
  if (any(brdf.metallic < 1)) sum = sum + brdf.albedos.diffuse * surround_light(lighting, brdf.normal, one);
  if (lobes.sheen)
    sum = sum + brdf.albedos.sheen *
                    surround_light(lighting, normalized(brdf.normal + brdf.view * (1.0F - brdf.n_v)), one);
  if (lobes.clearcoat) sum = sum + gathered(brdf.coat_normal, brdf.coat_roughness) * brdf.albedos.coat;
  return sum;
}

/// What the light of a lamp is multiplied by.
inline Floats3 reflect_lamp(const Brdf& brdf, Lobes lobes, const Lamp& lamp, Floats3 light) {
  const Energy energy = lamp.is_from_panorama() ? Energy::kBalanced : Energy::kSpecified;
  Reflected out = reflect(brdf, lobes, energy, light, splat(lamp.least_roughness));
  if (lamp.is_from_panorama() && !lobes.sheen) out.glossy = out.glossy * share_of_spots(brdf.roughness);
  if (lamp.is_from_panorama() && lobes.clearcoat) out.coat = out.coat * share_of_spots(brdf.coat_roughness);
  return (out.diffuse + out.glossy) * out.n_l + all_three(out.coat);
}

/// Replaces the base colour with the light that is reflected.
inline void reflect_direct_light(const DrawShading& surface, const Lighting& lighting,
                                 const FindVisibility& find_visibility, Brdfs& brdfs, FragmentBatch& batch) {
  const Lobes lobes = surface.bound->lobes;
  const bool is_plain = lobes == Lobes();
  const int count = batch.count;
  Sampled open;
  sample_occlusion(surface, batch, open);
  for (int i = 0; i < count; i += kLanes) {
    const bool estimates = is_plain && lighting.environments.empty();
    if (!estimates) balance(brdfs[i], lobes);
    const Floats3 sum = estimates ? reflect_surround_plainly(brdfs[i], lighting)
                                  : reflect_surround(brdfs[i], lobes, lighting);
    store3(batch.color, i, sum * load(open.color[0] + i));
  }
  for (const Lamp& lamp : lighting.lamps) {
    alignas(64) Row visibility;
    find_visibility(lamp, visibility);
    for (int i = 0; i < count; i += kLanes) {
      const ToLamp way = to_lamp(lamp, load3(batch.position, i));
      Floats3 light = power_reaching(lamp, way, visibility, i);
      if (is_plain && !lamp.is_from_panorama()) {
        const Reflected out = reflect_plainly(brdfs[i], way.direction, lamp.least_roughness);
        light = (out.diffuse + out.glossy) * light * out.n_l;
      } else {
        if (lamp.is_from_panorama()) light = light * load(open.color[0] + i);
        light = light * reflect_lamp(brdfs[i], lobes, lamp, way.direction);
      }
      store3(batch.color, i, load3(batch.color, i) + light);
    }
  }
  for (int i = 0; i < count; i += kLanes)
    store3(batch.color, i, load3(batch.color, i) * load(batch.alpha + i));
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
