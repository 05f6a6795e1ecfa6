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
#include "core/path/ground_plane-inl.hpp"
#include "core/path/portals-inl.hpp"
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

/// Spreads the light over a cap around its direction, of this height on the unit sphere.
HWY_INLINE LightSample widened(LightSample light, Floats cap, Floats2 random) {
  light.direction = out_of(frame_around(light.direction), on_sphere(1.0F - cap * random.y, random.x));
  // A surface that faces it gets the same light whatever its size.
  light.power = light.power * (1.0F / (1.0F - 0.5F * cap));
  // A highlight that is narrower than the lamp would sparkle.
  light.least_roughness = hn::Max(light.least_roughness, hn::Sqrt(0.35F * hn::Sqrt(cap)));
  return light;
}

HWY_INLINE Floats cap_of_ball(Floats radius, Floats distance_squared) {
  return 1.0F - hn::Sqrt(at_least(1.0F - radius * radius / distance_squared, 0));
}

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
  return widened(
      light, lamp.is_point ? cap_of_ball(splat(lamp.size), way.distance_squared) : splat(lamp.size), random);
}

/// Goes down the tree of lamps, to each child by a guess at the light that it gives.
inline LightSample pick_in_lamp_tree(const PathVertex& at, Floats choice, Floats2 random) {
  const auto words_of = [&](Ints node, int quarter) HWY_ATTR {
    alignas(64) std::int32_t indices[kLanes];
    store(indices, node);
    return fetch_four_words(at.scene.lamp_tree->nodes.data(), indices, 16 * quarter);
  };
  const auto power_of = [&](Ints node, Floats3 direction, Floats distance_squared) HWY_ATTR {
    const Floats4 powers = words_of(node, 1), cone = words_of(node, 2);
    return (powers.x / distance_squared + powers.y) *
           squared(clamp(dot(direction, xyz(cone)) + cone.w, 0, 1));
  };
  const auto worth = [&](Ints node) HWY_ATTR {
    const Floats4 ball = words_of(node, 0);
    const Floats3 way = xyz(ball) - at.position;
    const Floats nearness = inverse_length(way);
    return power_of(node, way * nearness, at_least(dot(way, way) + 0.25F * ball.w * ball.w, 1e-20F)) *
           clamp((dot(way, at.normal) + ball.w) * nearness + 0.05F, 0.005F, 1);
  };
  Ints node = splat(1);
  Floats chance = splat(1.0F);
  for (std::size_t level = 2; level < at.scene.lamp_tree->nodes.size(); level *= 2) {
    const Floats left = worth(node * 2), share = clamp(left / (left + worth(node * 2 + 1)), 0, 1);
    const Mask goes_left = choice < share;
    const Floats taken = at_least(select(goes_left, share, 1.0F - share), 1e-12F);
    choice = at_most(select(goes_left, choice, choice - share) / taken, 0.999999F);
    chance *= taken;
    node = select(goes_left, node * 2, node * 2 + 1);
  }
  const Floats4 ball = words_of(node, 0), traits = words_of(node, 1);
  const Floats3 way = xyz(ball) - at.position, direction = normalized(way);
  const Floats distance_squared = at_least(dot(way, way), 1e-20F);
  const Floats3 power = xyz(words_of(node, 3)) * (power_of(node, direction, distance_squared) / chance);
  return widened(
      {direction, hn::Sqrt(distance_squared) * 0.9999F, power, splat(0.0F), traits.z, traits.w > 0, true},
      cap_of_ball(ball.w, distance_squared), random);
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
  const std::vector<Lamp>& lamps = at.scene.lighting.lamps;
  if (lamps.size() <= kMostLampRays) {
    for (std::uint32_t k = 0; k < lamps.size(); ++k)
      send_shadow_ray(at, sample_lamp(at.position, lamps[k], at.random.pair(kForLamps + k)), roulette);
    return;
  }
  const LampTree* tree = at.scene.lamp_tree;
  const bool has_tree = tree != nullptr;

  for (std::uint32_t k = 0; has_tree && k < tree->suns.size(); ++k)
    send_shadow_ray(at, sample_lamp(at.position, *tree->suns[k], at.random.pair(kForLamps + 8 + k)),
                    roulette);
  const std::uint32_t picks = !at.arrivals.is_first ? 1 : has_tree ? 2 : kMostLampRays;
  const float share = 1.0F / static_cast<float>(picks);
  const Floats choice = at.random.pair(kForLamps + kMostLampRays).x;
  for (std::uint32_t k = 0; k < picks; ++k) {
    LightSample light = (has_tree ? pick_in_lamp_tree : pick_lamp)(
        at, (choice + static_cast<float>(k)) * share, at.random.pair(kForLamps + k));
    light.power = light.power * splat(share);
    send_shadow_ray(at, light, roulette);
  }
}

/// Portals serve the first sky, or else the ambient light. They leave only a sun to be picked by its
/// brightness.
HWY_INLINE bool is_picked_by_brightness(const TracedScene& scene, const Sky& sky) {
  return !sky.importance->rows.empty() &&
         (scene.portals.portals == nullptr || &sky != scene.skies.data() || sky.importance->peak > 4);
}

/// `density` is the sum over both ways of picking the direction.
HWY_INLINE void send_to_sky(const PathVertex& at, Floats3 direction, Floats3 radiance, Floats density,
                            Floats roulette) {
  if (at.scene.ground) radiance = radiance * cross_ground(*at.scene.ground, at.above, direction).passing;
  send_shadow_ray(at,
                  {direction, splat(std::numeric_limits<float>::infinity()),
                   radiance * zero_unless(density > 0, 1.0F / density), density, splat(kMirrorRoughness),
                   every_lane(true), false},
                  roulette);
}

inline void sample_skies(const PathVertex& at, Floats roulette) {
  const TracedScene& scene = at.scene;
  for (std::uint32_t k = 0; k < scene.skies.size(); ++k) {
    const Sky& sky = scene.skies[k];
    if (!is_picked_by_brightness(scene, sky)) continue;
    const SkySample picked = sample_panorama(*sky.importance, at.random.pair(kForSkies + k));
    const Floats3 direction = transform_direction(glm::transpose(sky.from_view), picked.direction);
    send_to_sky(at, direction, splat(sky.power) * xyz(picked.light),
                k == 0 ? picked.light.w + portal_density(scene, at.above, direction) : picked.light.w,
                roulette);
  }
  if (scene.portals.portals == nullptr) return;
  const PortalWay way = way_to_portal(scene.portals, at.above, at.random.pair(kForPortals));
  Floats density = portal_density(scene, at.above, way.direction);
  Floats3 radiance = splat(scene.lighting.ambient);
  if (!scene.skies.empty()) {
    const Sky& sky = scene.skies[0];
    const Floats4 texel =
        importance_at(*sky.importance, place_in_panorama(transform_direction(sky.from_view, way.direction)));
    radiance = splat(sky.power) * xyz(texel);
    if (is_picked_by_brightness(scene, sky)) density += texel.w;
  }
  send_to_sky(at, way.direction, zero_unless(way.leaves, radiance), density, roulette);
}

/// The light from all around, less the share that sampling the skies has taken.
inline Floats3 sky_light(const TracedScene& scene, const Paths& paths, Floats by_portals) {
  if (!scene.is_traced)
    return surround_light(scene.lighting, paths.direction, at_most(hn::Sqrt(2.0F * paths.spread), 1));
  Floats3 sum = splat(scene.lighting.ambient);
  const auto share_against = [&](Floats other) HWY_ATTR {
    return select(paths.density > 0, mis_weight(paths.density, other), splat(1.0F));
  };
  if (scene.skies.empty()) return sum * share_against(by_portals);
  const Mask is_sharp = has_flag(paths.flags, kSharp);
  for (const Sky& sky : scene.skies) {
    const Floats2 place = place_in_panorama(transform_direction(sky.from_view, paths.direction));
    const Floats4 texel = importance_at(*sky.importance, place);
    Floats3 radiance = xyz(texel);
    if (any(is_sharp))
      radiance = select(
          is_sharp, radiance_at(texels_of(*sky.panorama), sky.panorama->width, sky.panorama->height, place),
          radiance);
    const Floats by_brightness = is_picked_by_brightness(scene, sky) ? texel.w : splat(0.0F);
    sum = sum + splat(sky.power) * radiance *
                    share_against(&sky == scene.skies.data() ? by_brightness + by_portals : by_brightness);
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
