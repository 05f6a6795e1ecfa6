#if defined(TESSERA_SHADE_PBR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_PBR_INL
#undef TESSERA_SHADE_PBR_INL
#else
#define TESSERA_SHADE_PBR_INL
#endif

// Direct light on a pbr material: from lamps by its BRDF, and from panoramas by the split sum, and from soft
// light by an estimate. The kind of light alone decides, so no value makes the picture jump as it leaves 0.

#include "core/shade/lamp-inl.hpp"
#include "core/shade/read_brdf-inl.hpp"
#include "core/shade/surround-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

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

/// The light that the sheen and the coat reflect. `arriving(direction, roughness)` is what a lobe gathers.
template <class Arriving>
HWY_INLINE Floats3 reflect_from_top_layers(const Brdf& brdf, Lobes lobes, const Arriving& arriving) {
  Floats3 sum = splat(Float3(0));
  if (lobes.sheen)
    sum = brdf.albedos.sheen * arriving(normalized(brdf.normal + brdf.view * (1.0F - brdf.n_v)), splat(1.0F));
  if (lobes.clearcoat)
    sum = sum + arriving(dominant_direction(brdf.coat_normal, brdf.view, brdf.coat_roughness),
                         brdf.coat_roughness) *
                    brdf.albedos.coat;
  return sum;
}

/// Each layer's albedo, times the light that its lobe gathers.
inline Floats3 reflect_panoramas(const Brdf& brdf, Lobes lobes, const Lighting& lighting) {
  const auto arriving = [&](Floats3 direction, Floats roughness)
                            HWY_ATTR { return panorama_light(lighting, direction, roughness); };
  const Floats3 normal = lobes.anisotropy ? bent_for_anisotropy(brdf) : brdf.normal;
  Floats3 sum =
      brdf.albedos.glossy * arriving(dominant_direction(normal, brdf.view, brdf.roughness), brdf.roughness);
  if (any(brdf.metallic < 1)) sum = sum + brdf.albedos.diffuse * arriving(brdf.normal, splat(1.0F));
  return sum + reflect_from_top_layers(brdf, lobes, arriving);
}

/// The albedos of the two lowest layers.
struct BaseAlbedos {
  Floats3 diffuse, glossy;
};

/// Needs no table, and keeps the energy of white. With `Lobes` it needs `balance`.
HWY_INLINE BaseAlbedos estimate_albedos(const Brdf& brdf, Lobes lobes) {
  // Roughness weakens the bright rim that Fresnel's law gives.
  const Floats rim = schlick_weight(brdf.n_v) * (1.0F - brdf.roughness);
  const Floats3 body = brdf.color * (1.0F - brdf.metallic);
  Floats entering = (1 - kDielectricReflectance) * (1.0F - rim);
  Floats3 glossy = lerp(brdf.f0, splat(Float3(1)), rim);
  if (lobes == Lobes()) return {body * entering, glossy};

  if (lobes.specular) {
    entering = 1.0F - lerp(largest_of(brdf.dielectric_f0), brdf.specular_strength, rim);
    glossy = lerp(brdf.f0, all_three(lerp(brdf.specular_strength, splat(1.0F), brdf.metallic)), rim);
  }
  if (lobes.own_fresnel()) {
    entering = lerp(entering, at_least(1.0F - largest_of(brdf.own_fresnel), 0), brdf.own_share);
    glossy = lerp(glossy, brdf.own_fresnel, brdf.own_share);
  }
  const Floats left = 1.0F - brdf.albedos.coat - largest_of(brdf.albedos.sheen);
  if (!lobes.transmission) return {body * (entering * left), glossy * left};
  // Rays carry what the balanced albedos let through, so glass must reflect by those too.
  return {body * (entering * left * (1.0F - brdf.transmission)),
          lerp(glossy * left, brdf.albedos.glossy, brdf.transmission)};
}

HWY_INLINE Floats3 reflect_soft_light(const Brdf& brdf, Lobes lobes, const Lighting& lighting) {
  const auto arriving = [&](Floats3 direction, Floats roughness)
                            HWY_ATTR { return soft_light(lighting, direction, roughness); };
  const Floats3 normal = lobes.anisotropy ? bent_for_anisotropy(brdf) : brdf.normal;
  const Floats n_v = lobes.anisotropy ? clamp(hn::Abs(dot(normal, brdf.view)), 1e-3F, 1) : brdf.n_v;
  // Roughness pulls the reflection towards the normal.
  const Floats3 reflected =
      normalized(lerp(normal * (2.0F * n_v) - brdf.view, normal, squared(brdf.roughness)));
  const auto [diffuse, glossy] = estimate_albedos(brdf, lobes);
  const Floats3 base =
      diffuse * arriving(brdf.normal, splat(1.0F)) + glossy * arriving(reflected, brdf.roughness);
  return lobes.sheen || lobes.clearcoat ? base + reflect_from_top_layers(brdf, lobes, arriving) : base;
}

/// What the light of a lamp is multiplied by.
inline Floats3 reflect_lamp(const Brdf& brdf, Lobes lobes, const Lamp& lamp, Floats3 light) {
  const Energy energy = lamp.is_from_panorama() ? Energy::kBalanced : Energy::kSpecified;
  const Reflected out = reflect(brdf, lobes, energy, light, splat(lamp.least_roughness));
  return (out.diffuse + out.glossy) * out.n_l + all_three(out.coat);
}

/// A smooth lobe mirrors a panorama's bright spots, so it takes that much less from their lamps.
HWY_INLINE void discount_mirrored_spots(Brdf& brdf, Lobes lobes) {
  brdf.glossy_gain = brdf.glossy_gain * share_of_spots(brdf.roughness);
  if (lobes.clearcoat) brdf.coat_gain = brdf.coat_gain * share_of_spots(brdf.coat_roughness);
}

/// Replaces the base colour with the light that is reflected.
inline void reflect_direct_light(const DrawShading& surface, const Lighting& lighting,
                                 const FindVisibility& find_visibility, Brdfs& brdfs, FragmentBatch& batch) {
  const Lobes lobes = surface.bound->lobes;
  const bool is_plain = lobes == Lobes();
  const bool has_panorama = lighting.has_panorama();
  const int count = batch.count;
  Sampled open;
  sample_occlusion(surface, batch, open);
  for (int i = 0; i < count; i += kLanes) {
    if (has_panorama || !is_plain) balance(brdfs[i], lobes);
    Floats3 sum = reflect_soft_light(brdfs[i], lobes, lighting);
    if (has_panorama) {
      sum = sum + reflect_panoramas(brdfs[i], lobes, lighting);
      discount_mirrored_spots(brdfs[i], lobes);
    }
    store3(batch.color, i, sum * load(open.color[0] + i));
  }
  for (const Lamp& lamp : lighting.lamps) {
    alignas(64) Row visibility;
    find_visibility(lamp, visibility);
    for (int i = 0; i < count; i += kLanes) {
      const ToLamp way = to_lamp(lamp, load3(batch.position, i));
      if (is_plain && all(dot(brdfs[i].normal, way.direction) <= 0)) continue;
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
