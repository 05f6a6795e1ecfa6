#if defined(TESSERA_PATH_GROUND_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_GROUND_INL
#undef TESSERA_PATH_GROUND_INL
#else
#define TESSERA_PATH_GROUND_INL
#endif

// Paths that meet the ground, and the rays that leave it.

#include "core/path/light_sampling-inl.hpp"
#include "core/raster/ray-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// `choice` picks the sky or a lamp by its light, and then with `spread` a way to it. `fade` picks its reach.
struct GroundNumbers {
  Floats choice, spread, fade;
};

inline LightSample sample_softbox(Floats3 position, const Lamp& lamp, const std::array<Float3, 2>& half_sides,
                                  Floats2 random) {
  const Floats3 way = splat(lamp.place) + splat(half_sides[0]) * (2.0F * random.x - 1.0F) +
                      splat(half_sides[1]) * (2.0F * random.y - 1.0F) - position;
  return {normalized(way), 1.0F / inverse_length(way), way, random.x, random.x, every_lane(true), true};
}

/// Hands `light` to the pixels, as far as it reaches the ground at `position`.
HWY_NOINLINE inline void send_from_ground(const TracedScene& scene, const GroundPlane& ground, PathTile& tile,
                                          Mask mask, Floats3 position, const GroundNumbers& random,
                                          Floats3 light, Ints signal, Ints pixel) {
  const Floats zero = splat(0.0F);
  const auto worth = [&](const Lamp& lamp) HWY_ATTR {
    const ToLamp way = to_lamp(lamp, position);
    return mean_of(sane(lamp_power(lamp, way))) * at_least(dot(way.direction, splat(ground.up)), 0);
  };
  const std::array lists{&scene.lighting.lamps, &scene.lighting.softboxes};
  Floats total = splat(ground.sky->power);
  for (const std::vector<Lamp>* lamps : lists) {
    for (const Lamp& lamp : *lamps) total += worth(lamp);
  }
  Floats left = random.choice * total;
  Mask casts = left < ground.sky->power;

  const Floats place = clamp(left * (GroundSky::kDirections / std::max(ground.sky->power, 1e-30F)), 0,
                             GroundSky::kDirections - 1);
  Floats3 direction = xyz(fetch_four_words(ground.sky->directions.data(), floor_to_ints(place)));
  const Floats share = 0.2F + 0.8F * random.fade;
  Floats distance = ground.sky_reach * share;
  left = left - ground.sky->power;
  for (const std::vector<Lamp>* lamps : lists) {
    for (const Lamp& lamp : *lamps) {
      const Floats own = worth(lamp);
      if (const Mask is_picked = (left >= zero) & (left < own); any(is_picked)) {
        const Floats2 within{clamp(left / own, 0, 1), random.spread};
        const LightSample picked = lamp.half_sides ? sample_softbox(position, lamp, *lamp.half_sides, within)
                                                   : sample_lamp(position, lamp, within);
        direction = select(is_picked, picked.direction, direction);
        distance = select(is_picked, picked.distance, distance);
        casts = casts | (is_picked & picked.casts);
      }
      left -= own;
    }
  }
  distance = hn::Min(distance, ground.reach * share * inverse_length(cross(direction, splat(ground.up))));

  Unpacked<12> lanes;
  lanes.put(0, position);
  lanes.put(3, direction);
  lanes.put(6, zero_unless(casts, distance));
  lanes.put(7, light);
  lanes.put(10, pixel);
  lanes.put(11, signal + (kPassesSolids | kBendsAside));
  for_each_lane(mask, [&](int k) HWY_ATTR {
    tile.shadows.add({lanes.three(0, k), lanes.rows[6][k], lanes.three(3, k)},
                     {lanes.three(7, k), Float3(0), lanes.whole(10, k), lanes.whole(11, k), kGlossySignal});
  });
}

/// Dims the paths that leave the scene through the ground. In the picture its shadow is known, and elsewhere
/// traced light asks by a ray. `is_lit` are those that end in light, and not on the background.
inline void meet_ground(const TracedScene& scene, const GroundPlane& ground, PathTile& tile, Mask present,
                        Mask is_lit, Floats3 origin, Floats3 radiance, Paths& paths) {
  const GroundCrossing at = cross_ground(ground, origin, paths.direction);
  paths.throughput = paths.throughput * at.passing;
  const Mask asks = present & at.is_unseen & every_lane(scene.is_traced && !ground.is_all_seen);
  if (!any(asks)) return;
  const Random random = random_for(scene, tile, paths.pixel);
  const Floats2 way = random.pair(kForGround);
  const Floats3 light = sane(paths.throughput * radiance) * splat(ground.shadow);
  const Ints signal = select(is_lit, paths.flags & kSignalBits, splat(kSeeThroughSignal));
  send_from_ground(scene, ground, tile, asks, at.position, {way.x, way.y, random.pair(kForGround + 1).x},
                   light, signal, paths.pixel);
  const Floats zero = splat(0.0F);
  add_guide(tile, asks & is_lit & has_flag(paths.flags, kSharp), signal, paths.pixel, light, all_three(zero),
            zero, zero);
  paths.throughput = select(asks, paths.throughput * splat(1 - ground.shadow), paths.throughput);
}

/// Bayer's dither matrix, from 0 to 255: every aligned square of it is spread evenly over that range.
HWY_INLINE Ints bayer_number(Ints x, Ints y) {
  const Words bits = hn::ShiftLeft<1>(spread_bits(y & 15)) | spread_bits((x ^ y) & 15);
  return hn::BitCast(IntTag(), hn::ShiftRight<24>(reversed(bits)));
}

/// By the ground's own facets, which are spread as GGX's but for its far tail.
HWY_INLINE Floats3 mirrored_by_ground(const GroundPlane& ground, Floats3 direction,
                                      const GroundNumbers& random) {
  const Floats share = 0.9F * random.choice;
  const Floats slope = ground.roughness * ground.roughness * hn::Sqrt(share / (1.0F - share));
  const Floats3 up = splat(ground.up);
  const Floats3 facet =
      normalized(out_of(frame_around(up), {slope * cosine_of_turns(random.spread),
                                           slope * sine_of_turns(random.spread), splat(1.0F)}));
  return out_of_face(mirrored(-direction, facet), up);
}

/// A shadow ray's light is the diffuse signal. A mirrored ray's is the glossy one, or else is seen through.
inline void send_ground_rays(const TracedScene& scene, const GroundPlane& ground, const GroundRay& ray,
                             PathTile& tile) {
  const RayCaster caster = ray_caster(ray.lens);
  const Floats zero = splat(0.0F), one = splat(1.0F);
  // With its bits reversed, so that the first few are spread over all the light too.
  const int stratum = hn::GetLane(hn::BitCast(IntTag(), hn::ShiftRight<27>(reversed(words(ray.number)))));
  static_assert(GroundRay::kMost == 1 << 5 && GroundRay::kBlock % kLanes == 0);
  for (int y = 0; y < tile.area.height(); ++y) {
    for (int x = 0; x < tile.area.width(); x += kLanes) {
      if ((ray.blocks >> x / GroundRay::kBlock & 1) == 0) continue;
      const Ints column = lane_numbers() + (tile.area.left + x), row = splat(tile.area.top + y);
      const Ints pixel = lane_numbers() + (y * kTileWidth + x);
      const Mask present = first_lanes(tile.area.width() - x);
      const Rays rays = rays_through(caster, {to_floats(column) + 0.5F, to_floats(row) + 0.5F});
      const Floats3 direction = normalized(direction_of(rays));
      // An orthographic eye is infinitely far, so its rays may start anywhere on their lines.
      const Floats3 eye = point_at(rays, splat(ray.lens.orthographic ? -1e3F : 0));
      GroundCrossing at = cross_ground(ground, eye, direction);
      if (ray.lens.orthographic)
        at.position = point_at(rays, (dot(point_at(rays, zero), splat(ground.up)) - (ground.level - 4e-6F)) /
                                         splat(ground.up.z));
      const Mask crosses = present & at.crosses;

      // Each half of the light is shared out over the pixels, and their later rays shift within it.
      const Ints dither = bayer_number(column + stratum / 16, row);
      const Ints number = ((dither * 16 + (stratum % 16) * 273) & 4095) + stratum / 16 * 4096;
      // Roberts' R2 sequence, over the picture and over the rays.
      const auto fraction = [&](std::int32_t across, std::int32_t down, std::int32_t later) HWY_ATTR {
        return to_floats(((column & 0x3fff) * across + (row & 0x3fff) * down + ray.number * later) & 0xffff) *
               0x1p-16F;
      };
      const GroundNumbers random{(to_floats(number) + 0.5F) * (1.0F / GroundSky::kDirections),
                                 fraction(49471, 37345, 40503), fraction(37345, 16065, 27146)};
      add_light(tile, present & !crosses, splat(ray.is_mirrored ? kSeeThroughSignal : kDiffuseSignal), pixel,
                all_three(one));
      if (!any(crosses)) continue;
      if (!ray.is_mirrored) {
        send_from_ground(scene, ground, tile, crosses, at.position, random, all_three(one),
                         splat(kDiffuseSignal), pixel);
        continue;
      }
      const Paths paths{all_three(one),
                        zero,
                        mirrored_by_ground(ground, direction, random),
                        zero,
                        0.5F * hn::Abs(splat(caster.origin_step.x) - at.position.z * caster.slope_step.x),
                        splat(0.5F * (std::abs(caster.slope_step.x) + ground.roughness * ground.roughness)),
                        splat(kSharpCutoff),
                        zero,
                        one,
                        pixel,
                        splat(kSharp | kStraight | int{kGlossySignal}),
                        splat(kNoInstance)};
      add_rays(tile.next, crosses, paths, at.position, splat(std::numeric_limits<float>::infinity()),
               kNoInstance);
    }
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
