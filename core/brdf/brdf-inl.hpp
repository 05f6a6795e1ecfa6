#if defined(TESSERA_BRDF_BRDF_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_BRDF_BRDF_INL
#undef TESSERA_BRDF_BRDF_INL
#else
#define TESSERA_BRDF_BRDF_INL
#endif

// The BRDF of glTF 2.0 (appendix B) and its extensions. From the top, its layers are a clear coat, sheen, a
// glossy lobe and Lambert's diffuse light. docs/materials.md derives it.

#include "core/brdf/albedo_tables.hpp"
#include "core/brdf/lobes.hpp"
#include "core/brdf/microfacet-inl.hpp"
#include "core/brdf/sheen-inl.hpp"
#include "core/simd/fetch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// The share of the light from all around that each layer sends to the viewer. They sum to at most 1.
struct Albedos {
  Floats3 diffuse, transmitted, glossy, sheen;
  Floats coat;
};

/// A material at a vector of points, as one viewer sees each.
struct Brdf {
  Floats3 normal, view;
  Floats n_v;
  Floats3 color;
  Floats metallic, roughness;
  /// The glossy lobe's reflectance head on.
  Floats3 f0;

  // Each of these is set only for its lobe.
  Floats3 dielectric_f0;
  Floats specular_strength;
  Floats anisotropy;
  Floats3 tangent;
  /// What takes the place of Schlick's term, and how far.
  Floats3 own_fresnel;
  Floats own_share;
  Floats transmission;
  Floats3 sheen;
  Floats sheen_roughness;
  /// The coat's strength times its Fresnel term.
  Floats coat;
  Floats coat_roughness;
  Floats3 coat_normal;

  // Set by `balance`.
  Albedos albedos;
  /// Factors on the lobes, which bring each to its albedo.
  Floats3 glossy_gain;
  Floats sheen_gain, coat_gain;
};

/// `kSpecified` is the specification's formula. It loses the light that facets pass among themselves, and can
/// gain some at a dielectric's rim. `kBalanced` keeps energy exactly, and needs `balance`.
enum class Energy { kSpecified, kBalanced };

/// π times the BRDF, times the cosine to the light in the case of the coat, which has its own normal.
struct Reflected {
  Floats3 diffuse, glossy;
  Floats coat;
  /// For the other two.
  Floats n_l;
};

HWY_INLINE Floats3 look_up_albedo(const AlbedoTable& table, Floats n_v, Floats roughness) {
  constexpr int kSide = AlbedoTable::kSide;
  return look_up_grid(table.entries.data(), kSide, kSide,
                      Floats2{hn::Sqrt(n_v), roughness} * splat(kSide - 1.0F));
}

HWY_INLINE Floats sheen_albedo(const Brdf& brdf, Floats cosine) {
  return look_up_albedo(sheen_albedo_table(kCompiledLevel), cosine, brdf.sheen_roughness).x;
}

HWY_INLINE Floats coat_n_v(const Brdf& brdf) {
  return clamp(hn::Abs(dot(brdf.coat_normal, brdf.view)), 1e-3F, 1);
}

HWY_INLINE Frame frame_of(const Brdf& brdf, Lobes lobes) {
  return lobes.anisotropy ? Frame{brdf.tangent, cross(brdf.normal, brdf.tangent), brdf.normal}
                          : frame_around(brdf.normal);
}

/// The viewer in the surface's frame, and on its front.
HWY_INLINE Floats3 view_in(const Frame& frame, Floats3 view) {
  const Floats3 local = into(frame, view);
  return {local.x, local.y, at_least(hn::Abs(local.z), 1e-3F)};
}

HWY_INLINE Floats2 alphas_of(const Brdf& brdf, Lobes lobes, Floats roughness) {
  const Floats alpha = squared(roughness);
  return {lobes.anisotropy ? lerp(alpha, splat(1.0F), squared(brdf.anisotropy)) : alpha, alpha};
}

/// Finds the albedos. Light that facets pass among themselves is given back to the glossy lobe, as in
/// Turquin's "Practical Multiple Scattering Compensation", and each layer gets what those above it leave.
HWY_NOINLINE inline void balance(Brdf& brdf, Lobes lobes) {
  const AlbedoTable& table = glossy_albedo_table(kCompiledLevel);
  const Floats one = splat(1.0F);
  const Floats2 alpha = alphas_of(brdf, lobes, brdf.roughness);
  const Floats3 split = look_up_albedo(table, brdf.n_v, hn::Sqrt(hn::Sqrt(0.5F * dot(alpha, alpha))));
  const Floats white = split.x + split.y;
  const auto once = [&](Floats3 f0, Floats f90) HWY_ATTR { return f0 * split.x + all_three(f90 * split.y); };
  const auto in_all = [&](Floats3 f0, Floats f90)
                          HWY_ATTR { return once(f0, f90) * (all_three(one) + f0 * (1.0F / white - 1.0F)); };

  const Floats strength = lobes.specular ? brdf.specular_strength : one;
  const Floats3 dielectric =
      in_all(lobes.specular ? brdf.dielectric_f0 : splat(Float3(kDielectricReflectance)), strength);
  Floats3 glossy = lerp(dielectric, in_all(brdf.color, one), brdf.metallic);
  Floats3 single = once(brdf.f0, lerp(strength, one, brdf.metallic));
  Floats reflected = largest_of(dielectric);
  if (lobes.own_fresnel()) {
    glossy = lerp(glossy, brdf.own_fresnel, brdf.own_share);
    single = lerp(single, brdf.own_fresnel * white, brdf.own_share);
    reflected = lerp(reflected, largest_of(brdf.own_fresnel), brdf.own_share);
  }

  Floats left = one;
  brdf.albedos.coat = splat(0.0F);
  brdf.albedos.sheen = splat(Float3(0));
  if (lobes.clearcoat) {
    const Floats3 coat_split = look_up_albedo(table, coat_n_v(brdf), brdf.coat_roughness);
    brdf.albedos.coat = brdf.coat;
    brdf.coat_gain = 1.0F / (coat_split.x + coat_split.y);
    left = 1.0F - brdf.coat;
  }
  if (lobes.sheen) {
    // The fitted lobe returns more than all the light at the very rim.
    const Floats albedo = sheen_albedo(brdf, brdf.n_v);
    brdf.sheen_gain = left / at_least(albedo, 1);
    brdf.albedos.sheen = brdf.sheen * (albedo * brdf.sheen_gain);
    left = left - largest_of(brdf.albedos.sheen);
  }
  brdf.albedos.glossy = glossy * left;
  brdf.glossy_gain = brdf.albedos.glossy / clamp(single, 1e-6F, 2);
  brdf.albedos.diffuse = brdf.color * ((1.0F - brdf.metallic) * at_least(1.0F - reflected, 0) * left);
  brdf.albedos.transmitted = lobes.transmission ? brdf.albedos.diffuse * brdf.transmission : splat(Float3(0));
  brdf.albedos.diffuse = brdf.albedos.diffuse - brdf.albedos.transmitted;
}

/// For a material with no `Lobes`, as specified.
HWY_INLINE Reflected reflect_plainly(const Brdf& brdf, Floats3 light, float least_roughness) {
  const Floats3 halfway = normalized(light + brdf.view);
  const Floats n_l = clamp(dot(brdf.normal, light), 0, 1);
  const Floats grazing = schlick_weight(clamp(dot(brdf.view, halfway), 0, 1));
  const Floats lobe = microfacet_lobe(at_least(brdf.roughness, least_roughness), n_l, brdf.n_v,
                                      clamp(dot(brdf.normal, halfway), 0, 1));
  return {brdf.color * (1.0F - brdf.metallic) * ((1 - kDielectricReflectance) * (1.0F - grazing)),
          lerp(brdf.f0, splat(Float3(1)), grazing) * lobe, splat(0.0F), n_l};
}

/// `light` points to the light, and has length 1.
HWY_NOINLINE inline Reflected reflect(const Brdf& brdf, Lobes lobes, Energy energy, Floats3 light,
                                      Floats least_roughness) {
  const Floats one = splat(1.0F);
  const Floats3 halfway = normalized(light + brdf.view);
  const Floats grazing = schlick_weight(clamp(dot(brdf.view, halfway), 0, 1));
  const Floats strength = lobes.specular ? brdf.specular_strength : one;
  Floats3 fresnel = lerp(brdf.f0, all_three(lerp(strength, one, brdf.metallic)), grazing);
  if (lobes.own_fresnel()) fresnel = lerp(fresnel, brdf.own_fresnel, brdf.own_share);

  const Frame frame = frame_of(brdf, lobes);
  const Floats2 alpha = alphas_of(brdf, lobes, hn::Max(brdf.roughness, least_roughness));
  Reflected out{splat(Float3(0)),
                fresnel * anisotropic_lobe(alpha, into(frame, light), view_in(frame, brdf.view)), splat(0.0F),
                clamp(dot(brdf.normal, light), 0, 1)};
  Floats3 sheen = splat(Float3(0));
  if (lobes.sheen)
    sheen = brdf.sheen *
            sheen_lobe(brdf.sheen_roughness, out.n_l, brdf.n_v, clamp(dot(brdf.normal, halfway), 0, 1));
  if (lobes.clearcoat) {
    const Frame coat = frame_around(brdf.coat_normal);
    const Floats3 local = into(coat, light);
    const Floats coat_alpha = squared(hn::Max(brdf.coat_roughness, least_roughness));
    out.coat = brdf.coat * anisotropic_lobe({coat_alpha, coat_alpha}, local, view_in(coat, brdf.view)) *
               at_least(local.z, 0);
  }

  if (energy == Energy::kBalanced) {
    out.diffuse = brdf.albedos.diffuse;
    out.glossy = out.glossy * brdf.glossy_gain;
    if (lobes.sheen) out.glossy = out.glossy + sheen * brdf.sheen_gain;
    if (lobes.clearcoat) out.coat = out.coat * brdf.coat_gain;
    return out;
  }
  Floats reflected = lerp(lobes.specular ? largest_of(brdf.dielectric_f0) : splat(kDielectricReflectance),
                          strength, grazing);
  if (lobes.own_fresnel()) reflected = lerp(reflected, largest_of(brdf.own_fresnel), brdf.own_share);
  const Floats under_coat = lobes.clearcoat ? 1.0F - brdf.coat : one;
  Floats left = under_coat;
  if (lobes.sheen) {
    const Floats albedo = hn::Max(sheen_albedo(brdf, brdf.n_v), sheen_albedo(brdf, out.n_l));
    left = left * at_least(1.0F - largest_of(brdf.sheen) * albedo, 0);
  }
  out.diffuse = brdf.color * ((1.0F - brdf.metallic) * (1.0F - reflected) * left);
  if (lobes.transmission) out.diffuse = out.diffuse * (1.0F - brdf.transmission);
  out.glossy = out.glossy * left + sheen * under_coat;
  return out;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
