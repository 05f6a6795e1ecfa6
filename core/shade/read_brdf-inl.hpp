#if defined(TESSERA_SHADE_READ_BRDF_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_READ_BRDF_INL
#undef TESSERA_SHADE_READ_BRDF_INL
#else
#define TESSERA_SHADE_READ_BRDF_INL
#endif

// From a pbr material and its maps to the BRDF at each point of a batch.

#include "core/brdf/brdf-inl.hpp"
#include "core/brdf/iridescence-inl.hpp"
#include "core/math/elementary.hpp"
#include "core/shade/normal_map-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

using Brdfs = PerVector<Brdf>;

/// Samples a slot times `factor`, and calls `take(brdf, red green and blue)` for each vector.
template <class Take>
HWY_INLINE void read_slot(const DrawShading& surface, const FragmentBatch& batch, Slot slot, Vec3 factor,
                          Brdfs& brdfs, const Take& take) {
  Sampled map;
  sample(surface.sampler(slot), surface, batch, Float4(factor, 1), map.color, map.alpha);
  for (int i = 0; i < batch.count; i += kLanes) take(brdfs[i], load3(map.color, i));
}

inline void read_specular(const DrawShading& surface, const FragmentBatch& batch, Brdfs& brdfs) {
  const Material& material = surface.material();
  const double root = (material.ior - 1) / (material.ior + 1);
  read_slot(surface, batch, Slot::kSpecular, Vec3(material.specular_strength), brdfs,
            [](Brdf& brdf, Floats3 map) HWY_ATTR { brdf.specular_strength = map.x; });
  read_slot(surface, batch, Slot::kSpecularColor, material.specular_color * (root * root), brdfs,
            [](Brdf& brdf, Floats3 map) HWY_ATTR {
              brdf.dielectric_f0 = clamp(map, 0, 1) * brdf.specular_strength;
              brdf.f0 = lerp(brdf.dielectric_f0, brdf.color, brdf.metallic);
            });
}

inline void read_iridescence(const DrawShading& surface, const FragmentBatch& batch, Brdfs& brdfs) {
  const Material& material = surface.material();
  const double least = material.iridescence_thickness_minimum;
  read_slot(surface, batch, Slot::kIridescence, Vec3(material.iridescence), brdfs,
            [](Brdf& brdf, Floats3 map) HWY_ATTR { brdf.own_share = map.x; });
  read_slot(surface, batch, Slot::kIridescenceThickness, Vec3(material.iridescence_thickness_maximum - least),
            brdfs, [&](Brdf& brdf, Floats3 map) HWY_ATTR {
              const Floats nanometres = clamp(map.y + static_cast<float>(least), 0, 1e5F);
              brdf.own_fresnel =
                  film_fresnel(brdf.f0, static_cast<float>(material.iridescence_ior), nanometres, brdf.n_v);
              brdf.own_share = zero_unless(nanometres > 0, brdf.own_share);
            });
}

inline void read_sheen(const DrawShading& surface, const FragmentBatch& batch, Brdfs& brdfs) {
  read_slot(surface, batch, Slot::kSheenColor, surface.material().sheen_color, brdfs,
            [](Brdf& brdf, Floats3 map) HWY_ATTR { brdf.sheen = map; });
  read_slot(surface, batch, Slot::kSheenRoughness, Vec3(surface.material().sheen_roughness), brdfs,
            [](Brdf& brdf, Floats3 map) HWY_ATTR { brdf.sheen_roughness = map.x; });
}

/// Call it before the base's normal map is applied, which does not bend the coat.
inline void read_clearcoat(const DrawShading& surface, const FragmentBatch& batch, Brdfs& brdfs) {
  const Material& material = surface.material();
  alignas(64) Row normals[3];
  apply_normal_map(surface, Slot::kClearcoatNormal, material.clearcoat_normal_scale, batch, normals);
  for (int i = 0; i < batch.count; i += kLanes) {
    brdfs[i].coat_normal = load3(normals, i);
    brdfs[i].view = load3(batch.to_viewer, i);
  }
  read_slot(surface, batch, Slot::kClearcoat, Vec3(material.clearcoat), brdfs,
            [](Brdf& brdf, Floats3 map)
                HWY_ATTR { brdf.coat = map.x * schlick(splat(kDielectricReflectance), coat_n_v(brdf)); });
  read_slot(surface, batch, Slot::kClearcoatRoughness, Vec3(material.clearcoat_roughness), brdfs,
            [](Brdf& brdf, Floats3 map) HWY_ATTR { brdf.coat_roughness = map.y; });
}

inline void read_anisotropy(const DrawShading& surface, const FragmentBatch& batch, Brdfs& brdfs) {
  const Material& material = surface.material();
  const Sampler& sampler = surface.sampler(Slot::kAnisotropy);
  const Float2 turn(exact::cos_degrees(material.anisotropy_rotation),
                    exact::sin_degrees(material.anisotropy_rotation));
  Sampled map;
  sample(sampler, surface, batch, Float4(2, 2, material.anisotropy_strength, 1), map.color, map.alpha);
  for (int i = 0; i < batch.count; i += kLanes) {
    Brdf& brdf = brdfs[i];
    const Floats2 along = sampler ? xy(load3(map.color, i)) - splat(Float2(1)) : splat(Float2(1, 0));
    const auto [tangent, bitangent] =
        tangents_around(brdf.normal * load(batch.side + i), surface,
                        sampler ? sampler : surface.sampler(Slot::kNormal), batch, i);
    const Floats3 way =
        tangent * (along.x * turn.x - along.y * turn.y) + bitangent * (along.x * turn.y + along.y * turn.x);
    // A mesh without uvs has no direction to go by.
    const Mask has_way = dot(way, way) > 1e-6F;
    brdf.tangent = select(has_way, normalized(way), frame_around(brdf.normal).tangent);
    brdf.anisotropy = zero_unless(has_way, load(map.color[2] + i));
  }
}

/// The index beyond the surface over the one on the viewer's side.
HWY_INLINE Floats relative_ior(Floats ior, Floats side) { return select(side > 0, ior, 1.0F / ior); }

inline void read_transmission(const DrawShading& surface, const FragmentBatch& batch, Brdfs& brdfs) {
  const Material& material = surface.material();
  const Lobes lobes = surface.bound->lobes;
  read_slot(surface, batch, Slot::kTransmission, Vec3(material.transmission), brdfs,
            [](Brdf& brdf, Floats3 map) HWY_ATTR { brdf.transmission = map.x; });
  const bool is_plain_outside = material.specular_strength == 1 && material.specular_color == Vec3(1);
  for (int i = 0; lobes.solid && i < batch.count; i += kLanes) {
    Brdf& brdf = brdfs[i];
    const Floats side = load(batch.side + i);
    const Floats glass = brdf.transmission * (1.0F - brdf.metallic);
    const Floats3 exact =
        all_three(dielectric_fresnel(brdf.n_v, relative_ior(splat(static_cast<float>(material.ior)), side)));
    const Floats exact_share = is_plain_outside ? glass : zero_unless(side < 0, glass);
    const Floats film_share = lobes.iridescence ? zero_unless(side > 0, brdf.own_share) : splat(0.0F);
    brdf.own_share = film_share + (1.0F - film_share) * exact_share;
    brdf.own_fresnel = lobes.iridescence
                           ? lerp(exact, brdf.own_fresnel, film_share / at_least(brdf.own_share, 1e-9F))
                           : exact;
    // The base colour tints light once, on its way in.
    brdf.color = lerp(brdf.color, splat(Float3(1)), zero_unless(side < 0, glass));
  }
}

/// Takes the batch's base colour, and bends its normals.
inline void read_brdfs(const DrawShading& surface, FragmentBatch& batch, Brdfs& brdfs) {
  const Material& material = surface.material();
  const Lobes lobes = surface.bound->lobes;
  if (lobes.clearcoat) read_clearcoat(surface, batch, brdfs);
  bend_normals(surface, batch);
  Sampled map;
  sample(surface.sampler(Slot::kMetallicRoughness), surface, batch,
         Float4(1, material.roughness, material.metallic, 1), map.color, map.alpha);
  for (int i = 0; i < batch.count; i += kLanes) {
    Brdf& brdf = brdfs[i];
    brdf.normal = load3(batch.normal, i);
    brdf.view = load3(batch.to_viewer, i);
    brdf.n_v = clamp(hn::Abs(dot(brdf.normal, brdf.view)), 1e-3F, 1);
    brdf.color = load3(batch.color, i) * (1.0F / at_least(load(batch.alpha + i), 1e-6F));
    brdf.metallic = clamp(load(map.color[2] + i), 0, 1);
    brdf.roughness = clamp(load(map.color[1] + i), 0, 1);
    brdf.f0 = lerp(splat(Float3(kDielectricReflectance)), brdf.color, brdf.metallic);
  }
  if (lobes.specular) read_specular(surface, batch, brdfs);
  if (lobes.iridescence) read_iridescence(surface, batch, brdfs);
  if (lobes.sheen) read_sheen(surface, batch, brdfs);
  if (lobes.anisotropy) read_anisotropy(surface, batch, brdfs);
  if (lobes.transmission) read_transmission(surface, batch, brdfs);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
