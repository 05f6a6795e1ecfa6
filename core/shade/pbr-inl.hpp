#if defined(TESSERA_SHADE_PBR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_PBR_INL
#undef TESSERA_SHADE_PBR_INL
#else
#define TESSERA_SHADE_PBR_INL
#endif

// The metallic-roughness BRDF of glTF 2.0, appendix B: Lambert under a GGX lobe, with Schlick's Fresnel term.

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// What a dielectric reflects when seen head on.
constexpr float kDielectricReflectance = 0.04F;
/// A smoother surface would shrink a lamp's highlight to a flickering speck.
constexpr float kLeastRoughness = 0.08F;

HWY_INLINE Floats fifth_power(Floats x) { return x * x * (x * x) * x; }

/// The GGX distribution times the height-correlated Smith visibility, times the π that a lamp's irradiance
/// has.
HWY_INLINE Floats microfacet_lobe(Floats roughness, Floats n_l, Floats n_v, Floats n_h) {
  const Floats alpha_squared = roughness * roughness * (roughness * roughness);
  const Floats spread = at_least(1.0F - n_h * n_h, 0) + n_h * n_h * alpha_squared;
  const Floats masking = n_l * hn::Sqrt(lerp(n_v * n_v, splat(1.0F), alpha_squared)) +
                         n_v * hn::Sqrt(lerp(n_l * n_l, splat(1.0F), alpha_squared));
  return 0.5F * alpha_squared / (spread * spread * masking);
}

struct alignas(64) PbrRows {
  Row diffuse[3];
  /// The reflectance when seen head on.
  Row f0[3];
  Row roughness;
  Row n_v;
  Row sum[3];
};

inline void read_pbr_material(const DrawShading& surface, const FragmentBatch& batch, PbrRows& rows) {
  const Material& material = surface.material();
  Sampled map;
  sample(surface.sampler(Slot::kMetallicRoughness), surface, batch,
         Float4(1, material.roughness, material.metallic, 1), map.color, map.alpha);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 base = load3(batch.color, i) * (1.0F / at_least(load(batch.alpha + i), 1e-6F));
    const Floats metallic = clamp(load(map.color[2] + i), 0, 1);
    const Floats3 view = load3(batch.to_viewer, i);
    store3(rows.diffuse, i, base * (1.0F - metallic));
    store3(rows.f0, i, lerp(splat(Float3(kDielectricReflectance)), base, metallic));
    store(rows.roughness + i, clamp(load(map.color[1] + i), 0, 1));
    store(rows.n_v + i, clamp(hn::Abs(dot(load3(batch.normal, i), view)), 1e-3F, 1));
  }
}

/// Starts the sum with ambient light and the studio, which a rough surface reflects blurred.
inline void reflect_surround(const DrawShading& surface, const Lighting& lighting, const FragmentBatch& batch,
                             PbrRows& rows) {
  Sampled open;
  sample_occlusion(surface, batch, open);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 normal = load3(batch.normal, i);
    const Floats roughness = load(rows.roughness + i);
    const Floats alpha = roughness * roughness;
    const Floats n_v = load(rows.n_v + i);
    // Roughness weakens the bright rim that Fresnel's law gives, and pulls the reflection towards the normal.
    const Floats rim = fifth_power(1.0F - n_v) * (1.0F - roughness);
    const Floats3 reflectance = lerp(load3(rows.f0, i), splat(Float3(1)), rim);
    const Floats3 reflected =
        normalized(lerp(normal * (2.0F * n_v) - load3(batch.to_viewer, i), normal, alpha));
    const auto arriving = [&](Floats3 direction, Floats blur) HWY_ATTR {
      return splat(lighting.ambient) + splat(lighting.environment) * studio(direction, blur);
    };
    const Floats3 matt = load3(rows.diffuse, i) * ((1 - kDielectricReflectance) * (1.0F - rim));
    const Floats3 sum = matt * arriving(normal, splat(1.0F)) +
                        reflectance * arriving(reflected, at_most(2.0F * alpha * roughness, 1));
    store3(rows.sum, i, sum * load(open.color[0] + i));
  }
}

inline void reflect_lamp(const Lamp& lamp, const FindVisibility& find_visibility, const FragmentBatch& batch,
                         PbrRows& rows) {
  alignas(64) Row visibility;
  find_visibility(lamp, visibility);
  for (int i = 0; i < batch.count; i += kLanes) {
    const Floats3 normal = load3(batch.normal, i);
    const Floats3 view = load3(batch.to_viewer, i);
    const ToLamp way = to_lamp(lamp, load3(batch.position, i));
    const Floats3 halfway = normalized(way.direction + view);
    const Floats n_l = clamp(dot(normal, way.direction), 0, 1);
    const Floats grazing = fifth_power(1.0F - clamp(dot(view, halfway), 0, 1));
    const Floats lobe = microfacet_lobe(at_least(load(rows.roughness + i), kLeastRoughness), n_l,
                                        load(rows.n_v + i), clamp(dot(normal, halfway), 0, 1));
    const Floats3 reflected = load3(rows.diffuse, i) * ((1 - kDielectricReflectance) * (1.0F - grazing)) +
                              lerp(load3(rows.f0, i), splat(Float3(1)), grazing) * lobe;
    store3(rows.sum, i, load3(rows.sum, i) + reflected * power_reaching(lamp, way, visibility, i) * n_l);
  }
}

/// Replaces the base colour with the light that leaves the surface.
inline void light_pbr(const DrawShading& surface, const Lighting& lighting,
                      const FindVisibility& find_visibility, FragmentBatch& batch) {
  PbrRows rows;
  read_pbr_material(surface, batch, rows);
  reflect_surround(surface, lighting, batch, rows);
  for (const Lamp& lamp : lighting.lamps) reflect_lamp(lamp, find_visibility, batch, rows);
  for (int i = 0; i < batch.count; i += kLanes)
    store3(batch.color, i, load3(rows.sum, i) * load(batch.alpha + i));
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
