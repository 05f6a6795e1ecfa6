#if defined(TESSERA_SHADE_TONE_MAP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_SHADE_TONE_MAP_INL
#undef TESSERA_SHADE_TONE_MAP_INL
#else
#define TESSERA_SHADE_TONE_MAP_INL
#endif

// Curves that bring any amount of light into the range of a screen.

#include "core/simd/elementary-inl.hpp"
#include "core/simd/geometry-inl.hpp"
#include "core/world/snapshot.hpp"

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

/// Khronos' PBR Neutral whole. Its toe takes away the 4% that a dielectric reflects, so base colours come out
/// true.
HWY_INLINE Floats3 khronos_neutral(Floats3 color) {
  const Floats least = hn::Min(hn::Min(color.x, color.y), color.z);
  return roll_off(color - all_three(select(least < 0.08F, least - 6.25F * least * least, splat(0.04F))));
}

/// The same with a toe half as deep. A matt dielectric reflects only about 2%, and its darks would be
/// crushed.
HWY_INLINE Floats3 matt_neutral(Floats3 color) {
  const Floats least = hn::Min(hn::Min(color.x, color.y), color.z);
  return roll_off(color - all_three(select(least < 0.04F, least - 12.5F * least * least, splat(0.02F))));
}

/// Stephen Hill's fit of ACES for an sRGB screen, brightened by 1 / 0.6 as web viewers have it.
HWY_INLINE Floats3 aces(Floats3 color) {
  const auto curve = [&](Float3 row) HWY_ATTR {
    const Floats x = dot(color, splat(row)) * (1 / 0.6F);
    return (x * (x + 0.0245786F) - 0.000090537F) / (x * (0.983729F * x + 0.4329510F) + 0.238081F);
  };
  const Floats3 v{curve({0.59719F, 0.35458F, 0.04823F}), curve({0.07600F, 0.90834F, 0.01566F}),
                  curve({0.02840F, 0.13383F, 0.83777F})};
  return clamp({dot(v, splat(Float3(1.60475F, -0.53108F, -0.07367F))),
                dot(v, splat(Float3(-0.10208F, 1.10813F, -0.00605F))),
                dot(v, splat(Float3(-0.00327F, -0.07276F, 1.07602F)))},
               0, 1);
}

HWY_INLINE Floats3 times_rows(Float3 first, Float3 second, Float3 third, Floats3 color) {
  return {dot(color, splat(first)), dot(color, splat(second)), dot(color, splat(third))};
}

/// Troy Sobotka's AgX in Rec. 2020 primaries, as web viewers have it, with Benjamin Wrensch's fit of its
/// curve.
HWY_NOINLINE inline Floats3 agx(Floats3 color) {
  // Ten stops below a grey of 0.18, and 6.5 above.
  constexpr float kLeastStop = -12.47393F, kStops = 16.5F;
  const auto curve = [](Floats light) HWY_ATTR {
    const Floats x = clamp((log2_of(at_least(light, 1e-10F)) - kLeastStop) * (1 / kStops), 0, 1);
    return polynomial(x, -0.00232F, 0.1191F, 0.4298F, -6.868F, 31.96F, -40.14F, 15.5F);
  };
  const auto decoded = [](Floats level) HWY_ATTR {
    return exp2_of(at_least(2.2F * log2_of(at_least(level, 1e-10F)), -60));
  };
  color = times_rows({0.6274F, 0.3293F, 0.0433F}, {0.0691F, 0.9195F, 0.0113F}, {0.0164F, 0.0880F, 0.8956F},
                     color);
  color = times_rows({0.8566272F, 0.0951212F, 0.0482516F}, {0.1373190F, 0.7612420F, 0.1014390F},
                     {0.1118982F, 0.0767994F, 0.8113024F}, color);
  color =
      times_rows({1.1271006F, -0.1106066F, -0.0164939F}, {-0.1413298F, 1.1578237F, -0.0164939F},
                 {-0.1413298F, -0.1106066F, 1.2519364F}, {curve(color.x), curve(color.y), curve(color.z)});
  return clamp(
      times_rows({1.6605F, -0.5876F, -0.0728F}, {-0.1246F, 1.1329F, -0.0083F}, {-0.0182F, -0.1006F, 1.1187F},
                 {decoded(color.x), decoded(color.y), decoded(color.z)}),
      0, 1);
}

HWY_INLINE Floats3 tone_mapped(ToneMap tone_map, Floats3 color) {
  switch (tone_map) {
    case ToneMap::kNeutral:
      return roll_off(color);
    case ToneMap::kKhronosNeutral:
      return khronos_neutral(clamp(color, 0, 1e9F));
    case ToneMap::kAces:
      return aces(clamp(color, 0, 1e9F));
    case ToneMap::kAgx:
      return agx(clamp(color, 0, 1e9F));
    case ToneMap::kMattNeutral:
      return matt_neutral(clamp(color, 0, 1e9F));
    case ToneMap::kNone:
      break;
  }
  return color;
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
