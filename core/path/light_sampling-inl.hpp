#if defined(TESSERA_PATH_LIGHT_SAMPLING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_LIGHT_SAMPLING_INL
#undef TESSERA_PATH_LIGHT_SAMPLING_INL
#else
#define TESSERA_PATH_LIGHT_SAMPLING_INL
#endif

// Next-event estimation: each path vertex sends shadow rays to the lamps, the sky and a glowing face. The
// last two can also be met by a bounced ray, so multiple importance sampling (MIS) shares their light between
// both ways.

#include "core/environment/lookup-inl.hpp"
#include "core/path/vertex-inl.hpp"
#include "core/shade/lamp-inl.hpp"
#include "core/shade/surround-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Light that arrives along one direction.
struct LightSample {
  Floats3 direction;
  Floats distance;
  /// The radiance over `density`, or a lamp's power.
  Floats3 power;
  /// π times the density with which it was picked. Unused for a lamp, which no bounced ray can meet.
  Floats density;
  Floats least_roughness;
  /// The lanes whose light is blocked by what is in the way.
  Mask casts;
  bool is_lamp;
};

HWY_INLINE Floats3 lamp_highlight(const PathVertex& at, Floats3 light) {
  const Material& material = at.surface.material();
  if (is_black(material.specular)) return splat(Float3(0));
  const Floats cosine = dot(at.normal, normalized(light - at.paths.direction));
  return splat(Float3(material.specular)) *
         fraction_to_the_power(cosine, static_cast<float>(material.shininess));
}

HWY_NOINLINE inline void send_shadow_ray(const PathVertex& at, const LightSample& light, Floats roulette) {
  const Floats n_l = clamp(dot(at.normal, light.direction), 0, 1);
  Mask mask = at.alive & (n_l > 0);
  // A flat face does not block the rays that leave it.
  if (at.scene.tree.is_flat(at.arrivals.instance)) mask = mask & (dot(at.face_normal, light.direction) > 0);
  if (!any(mask)) return;
  Floats3 diffuse = at.diffuse_albedo * (light.is_lamp ? n_l : n_l * mis_weight(light.density, n_l));
  Floats3 glossy = splat(Float3(0));
  if (at.brdf != nullptr) {
    const Reflected out =
        reflect(*at.brdf, at.lobes(), Energy::kBalanced, light.direction, light.least_roughness);
    glossy = out.glossy * out.n_l + all_three(out.coat);
    if (!light.is_lamp)
      glossy = glossy * mis_weight(light.density, glossy_density(*at.brdf, at.lobes(), light.least_roughness,
                                                                 light.direction));
  } else if (light.is_lamp) {
    glossy = lamp_highlight(at, light.direction);
  }
  diffuse = sane(diffuse * light.power * at.paths.throughput);
  glossy = sane(glossy * light.power * at.paths.throughput);

  const Floats strength = at_least(largest_of(diffuse + glossy), 1e-30F);
  const Floats faint = (at.arrivals.is_first ? 0.002F : 0.1F) * at.scene.white *
                       (at.arrivals.is_first ? splat(1.0F) : at_least(at.paths.cutoff, 0.1F));
  const Floats chance = at_most(strength / faint, 1);
  const Floats scale =
      select(at.is_sharp(), splat(1.0F), at_most(at.scene.most_light / strength, 1)) / chance;
  mask = mask & (roulette < chance) & (strength > 1e-30F);
  const Ints diffuse_signal = at.signal_for(kDirectSignal);
  const Ints glossy_signal = select(at.mirrors(), splat(kUnfilteredSignal), at.signal_for(kGlossySignal));
  if (any(mask & !light.casts)) {
    add_light(at.tile, mask & !light.casts, diffuse_signal, at.paths.pixel, diffuse * scale);
    add_light(at.tile, mask & !light.casts, glossy_signal, at.paths.pixel, glossy * scale);
  }
  Unpacked<16> lanes;
  lanes.put(0, at.above);
  lanes.put(3, light.distance);
  lanes.put(4, light.direction);
  lanes.put(7, diffuse * scale);
  lanes.put(10, glossy * scale);
  lanes.put(13, at.paths.pixel);
  lanes.put(14, diffuse_signal + (light.is_lamp ? kPassesSolids : 0));
  lanes.put(15, glossy_signal);
  for_each_lane(mask & light.casts, [&](int k) HWY_ATTR {
    at.tile.shadows.add(
        {lanes.three(0, k), lanes.rows[3][k], lanes.three(4, k), at.arrivals.instance},
        {lanes.three(7, k), lanes.three(10, k), lanes.whole(13, k), lanes.whole(14, k), lanes.whole(15, k)});
  });
}

HWY_INLINE Mask every_lane(bool holds) { return first_lanes(holds ? kLanes : 0); }

/// A point lamp is a disc that faces the path vertex, and a directional one a cap of the sky.
inline LightSample sample_lamp(Floats3 position, const Lamp& lamp, Floats2 random) {
  const ToLamp way = to_lamp(lamp, position);
  LightSample light{way.direction,
                    splat(std::numeric_limits<float>::infinity()),
                    lamp_power(lamp, way),
                    splat(0.0F),
                    splat(lamp.least_roughness),
                    every_lane(lamp.source->shadows.value_or(true)),
                    true};
  if (lamp.is_point) light.distance = hn::Sqrt(way.distance_squared) * 0.9999F;
  if (lamp.size == 0) return light;
  const Floats cap = lamp.is_point
                         ? 1.0F - hn::Sqrt(at_least(1.0F - lamp.size * lamp.size / way.distance_squared, 0))
                         : splat(lamp.size);
  light.direction = out_of(frame_around(way.direction), on_sphere(1.0F - cap * random.y, random.x));
  // A surface that faces it gets the same light whatever its size.
  light.power = light.power * (1.0F / (1.0F - 0.5F * cap));
  // A highlight that is narrower than the lamp would sparkle.
  light.least_roughness = hn::Max(light.least_roughness, hn::Sqrt(0.35F * hn::Sqrt(cap)));
  return light;
}

/// Among many lamps, picks one by the light that it would give without shadows.
inline LightSample pick_lamp(const PathVertex& at, Floats choice, Floats2 random) {
  const auto worth = [&](const Lamp& lamp) HWY_ATTR {
    const ToLamp way = to_lamp(lamp, at.position);
    return largest_of(lamp_power(lamp, way)) * at_least(dot(way.direction, at.normal) + 0.2F, 0.02F);
  };
  Floats total = splat(0.0F);
  for (const Lamp& lamp : at.scene.lighting.lamps) total += worth(lamp);
  const Floats zero = splat(0.0F);
  LightSample picked{at.normal, zero, all_three(zero), zero, splat(1.0F), every_lane(false), true};
  Floats before = zero;
  for (const Lamp& lamp : at.scene.lighting.lamps) {
    const Floats own = worth(lamp);
    const Mask is_picked = (before <= choice * total) & (choice * total < before + own);
    before += own;
    if (!any(is_picked)) continue;
    const LightSample light = sample_lamp(at.position, lamp, random);
    picked.direction = select(is_picked, light.direction, picked.direction);
    picked.distance = select(is_picked, light.distance, picked.distance);
    picked.power = select(is_picked, light.power * (total / own), picked.power);
    picked.least_roughness = select(is_picked, light.least_roughness, picked.least_roughness);
    picked.casts = picked.casts | (is_picked & light.casts);
  }
  return picked;
}

inline void sample_lamps(const PathVertex& at, Floats roulette) {
  constexpr std::uint32_t kMostRays = 4;
  const std::vector<Lamp>& lamps = at.scene.lighting.lamps;
  if (lamps.size() <= kMostRays) {
    for (std::uint32_t k = 0; k < lamps.size(); ++k)
      send_shadow_ray(at, sample_lamp(at.position, lamps[k], at.random.pair(kForLamps + k)), roulette);
    return;
  }
  const std::uint32_t picks = at.arrivals.is_first ? kMostRays : 1;
  const float share = 1.0F / static_cast<float>(picks);
  const Floats choice = at.random.pair(kForLamps + kMostRays).x;
  for (std::uint32_t k = 0; k < picks; ++k) {
    LightSample light =
        pick_lamp(at, (choice + static_cast<float>(k)) * share, at.random.pair(kForLamps + k));
    light.power = light.power * splat(share);
    send_shadow_ray(at, light, roulette);
  }
}

inline void sample_skies(const PathVertex& at, Floats roulette) {
  for (std::uint32_t k = 0; k < at.scene.skies.size(); ++k) {
    const Sky& sky = at.scene.skies[k];
    if (sky.importance->rows.empty()) continue;
    const SkySample picked = sample_panorama(*sky.importance, at.random.pair(kForSkies + k));
    send_shadow_ray(
        at,
        {transform_direction(glm::transpose(sky.from_view), picked.direction),
         splat(std::numeric_limits<float>::infinity()),
         splat(sky.power) * xyz(picked.light) * zero_unless(picked.light.w > 0, 1.0F / picked.light.w),
         picked.light.w, splat(kMirrorRoughness), every_lane(true), false},
        roulette);
  }
}

/// The light from all around, less the share that sampling the skies has taken.
inline Floats3 sky_light(const TracedScene& scene, const Paths& paths) {
  if (!scene.is_traced)
    return surround_light(scene.lighting, paths.direction, at_most(hn::Sqrt(2.0F * paths.spread), 1));
  Floats3 sum = splat(scene.lighting.ambient);
  const Mask is_sharp = has_flag(paths.flags, kSharp);
  for (const Sky& sky : scene.skies) {
    const Floats2 place = place_in_panorama(transform_direction(sky.from_view, paths.direction));
    const Floats4 texel = importance_at(*sky.importance, place);
    Floats3 radiance = xyz(texel);
    if (any(is_sharp))
      radiance = select(
          is_sharp, radiance_at(texels_of(*sky.panorama), sky.panorama->width, sky.panorama->height, place),
          radiance);
    sum = sum + splat(sky.power) * radiance *
                    select(paths.density > 0, mis_weight(paths.density, texel.w), splat(1.0F));
  }
  return sum;
}

inline void sample_emitters(const PathVertex& at, Floats roulette) {
  if (at.scene.emitter_samples.empty()) return;
  const Floats2 random = at.random.pair(kForEmitters) * splat(float{Emitters::kSide});
  alignas(64) std::int32_t index[kLanes];
  store(index, floor_to_ints(random.y) * Emitters::kSide + floor_to_ints(random.x));
  const EmitterSample* samples = at.scene.emitter_samples.data();
  const Floats4 place = fetch_four_words(samples, index), face = fetch_four_words(samples, index, 16);
  const Floats3 point = xyz(place);
  const Floats3 way = point - at.above;
  const Floats3 direction = normalized(way);
  const Floats facing = -dot(xyz(face), direction);
  const Floats over_sphere = kPi * place.w * dot(way, way) / at_least(hn::Abs(facing), 1e-9F);
  const Mask shines = (facing * face.w <= 0) & (over_sphere > 0);
  // It stops short of the face, by more than rounding moves that.
  const Floats distance =
      dot(way, direction) * 0.999F - 2e-6F * rough_length(point) / at_least(hn::Abs(facing), 1e-3F);
  send_shadow_ray(at,
                  {direction, distance,
                   zero_unless(shines, xyz(fetch_four_words(samples, index, 32)) * (1.0F / over_sphere)),
                   over_sphere, splat(kMirrorRoughness), every_lane(true), false},
                  roulette);
}

inline void sample_lights(const PathVertex& at) {
  const Floats roulette = at.random.pair(kForChoices).y;
  sample_lamps(at, roulette);
  sample_skies(at, roulette);
  sample_emitters(at, roulette);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
