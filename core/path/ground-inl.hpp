#if defined(TESSERA_PATH_GROUND_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_PATH_GROUND_INL
#undef TESSERA_PATH_GROUND_INL
#else
#define TESSERA_PATH_GROUND_INL
#endif

// Shadow rays from the ground.

#include "core/path/ground_grid.hpp"
#include "core/path/light_sampling-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Bayer's dither matrix, from 0 to 255: every aligned square of it is spread evenly over that range.
HWY_INLINE Ints bayer_number(Ints x, Ints y) {
  const Words bits = hn::ShiftLeft<1>(spread_bits(y & 15)) | spread_bits((x ^ y) & 15);
  return hn::BitCast(IntTag(), hn::ShiftRight<24>(reversed(bits)));
}

/// One number picks the sky or a lamp by its light, and then a way to it. Each ray carries a light of 1.
inline void send_ground_rays(const TracedScene& scene, const GroundGrid& grid, int ray, PathTile& tile) {
  const Floats zero = splat(0.0F);
  for (int y = 0; y < tile.area.height(); ++y) {
    for (int x = 0; x < tile.area.width(); x += kLanes) {
      const Ints column = lane_numbers() + (tile.area.left + x);
      const Ints row = splat(tile.area.top + y);
      const Ints number = bayer_number(column, row) + 256 * ray;
      const Floats3 position =
          splat(grid.corner) +
          splat(grid.across) * (to_floats(column) + (static_cast<float>(ray * 5 % 16) + 0.5F) / 16) +
          splat(grid.down) * (to_floats(row) + (static_cast<float>(ray * 9 % 16) + 0.5F) / 16);
      const auto worth = [&](const Lamp& lamp) HWY_ATTR {
        const ToLamp way = to_lamp(lamp, position);
        return mean_of(sane(lamp_power(lamp, way))) * at_least(dot(way.direction, splat(grid.up)), 0);
      };
      Floats total = splat(grid.sky->power);
      for (const Lamp& lamp : scene.lighting.lamps) total += worth(lamp);
      Floats left = (to_floats(number) + 0.5F) * (1.0F / GroundGrid::kDirections) * total;

      Mask casts = left < grid.sky->power;
      const Floats place = clamp(left * (GroundGrid::kDirections / std::max(grid.sky->power, 1e-30F)), 0,
                                 GroundGrid::kDirections - 1);
      Floats3 direction = xyz(fetch_four_words(grid.sky->directions.data(), floor_to_ints(place)));
      Floats distance = splat(std::numeric_limits<float>::infinity());
      left = left - grid.sky->power;
      for (const Lamp& lamp : scene.lighting.lamps) {
        const Floats own = worth(lamp);
        if (const Mask is_picked = (left >= zero) & (left < own); any(is_picked)) {
          const Floats golden = to_floats((number * 40503) & 0xffff) * 0x1p-16F;
          const LightSample light = sample_lamp(position, lamp, {clamp(left / own, 0, 1), golden});
          direction = select(is_picked, light.direction, direction);
          distance = select(is_picked, light.distance, distance);
          casts = casts | (is_picked & light.casts);
        }
        left -= own;
      }
      Unpacked<7> lanes;
      lanes.put(0, position);
      lanes.put(3, direction);
      lanes.put(6, zero_unless(casts, distance));
      for_each_lane(first_lanes(tile.area.width() - x), [&](int k) HWY_ATTR {
        tile.shadows.add({lanes.three(0, k), lanes.rows[6][k], lanes.three(3, k)},
                         {Float3(1), Float3(0), y * kTileWidth + x + k, int{kDiffuseSignal} | kPassesSolids,
                          kGlossySignal});
      });
    }
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
