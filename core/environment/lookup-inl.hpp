#if defined(TESSERA_ENVIRONMENT_LOOKUP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ENVIRONMENT_LOOKUP_INL
#undef TESSERA_ENVIRONMENT_LOOKUP_INL
#else
#define TESSERA_ENVIRONMENT_LOOKUP_INL
#endif

// The light that a panorama sends from a direction, and directions picked by that light.

#include "core/environment/importance.hpp"
#include "core/environment/prefiltered.hpp"
#include "core/simd/elementary-inl.hpp"
#include "core/simd/fetch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// From 0 to 1, across and down.
HWY_INLINE Floats2 place_in_panorama(Floats3 direction) {
  const Floats radius = hn::Sqrt(direction.x * direction.x + direction.z * direction.z);
  return {0.5F + turns_of(direction.x, -direction.z), 2.0F * turns_of(radius, direction.y)};
}

inline Floats3 radiance_at(const Float4* texels, int width, int height, Floats2 place) {
  return look_up_grid(texels, width, height, place * splat(Float2(width, height)) - splat(Float2(0.5F)),
                      true);
}

/// In one of `Prefiltered`'s levels, whose rows run from pole to pole.
inline Floats3 radiance_at(const RadianceMap& level, Floats2 place) {
  return look_up_grid(level.texels.data(), level.width, level.height,
                      place * splat(Float2(level.width, level.height - 1)) - splat(Float2(0.5F, 0)), true);
}

/// How far a roughness has left the panorama itself, which has the bright spots, for levels that lack them.
HWY_INLINE Floats share_of_spots(Floats roughness) {
  return at_most(roughness * roughness * static_cast<float>(Prefiltered::kLevels * Prefiltered::kLevels), 1);
}

/// Blends the two levels around each roughness, evenly in alpha.
inline Floats3 blurred_radiance(const FloatImage& panorama, const Prefiltered& prefiltered, Floats3 direction,
                                Floats roughness) {
  const Floats2 place = place_in_panorama(direction);
  const Floats steps = clamp(roughness, 0, 1) * static_cast<float>(Prefiltered::kLevels);
  const Floats lower = hn::Floor(steps);
  const Floats to_upper = (steps * steps - lower * lower) / (2.0F * lower + 1.0F);
  Floats3 sum = splat(Float3(0));
  for (int k = 0; k <= Prefiltered::kLevels; ++k) {
    const Floats level = splat(static_cast<float>(k));
    const Floats weight =
        zero_unless(lower == level, 1.0F - to_upper) + zero_unless(lower + 1.0F == level, to_upper);
    if (!any(weight > 0)) continue;
    sum = sum + (k > 0 ? radiance_at(prefiltered.levels[k - 1], place)
                       : radiance_at(texels_of(panorama), panorama.width, panorama.height, place)) *
                    weight;
  }
  return sum;
}

/// The radiance of the texel, and the density with which `sample_panorama` picks the place.
HWY_INLINE Floats4 importance_at(const Importance& importance, Floats2 place) {
  const RadianceMap& map = importance.map;
  const auto cell = [](Floats share, int count) HWY_ATTR {
    return floor_to_ints(clamp(share * static_cast<float>(count), 0, static_cast<float>(count - 1)));
  };
  return fetch_four_words(map.texels.data(),
                          cell(place.y, map.height) * map.width + cell(place.x, map.width));
}

struct Picked {
  Ints index;
  /// Where within its chance the number fell, which is as good as a new one.
  Floats rest;
};

/// A binary search of `count` + 1 rising chances from `first` on. `count` is a power of two.
HWY_INLINE Picked pick_by_chance(const float* chances, Ints first, int count, Floats random) {
  const auto at = [&](Ints index) HWY_ATTR { return hn::GatherIndex(FloatTag(), chances, index); };
  Ints index = first;
  for (int step = count / 2; step > 0; step /= 2)
    index = select(at(index + step) <= random, index + step, index);
  const Floats low = at(index);
  return {index - first, clamp((random - low) / at_least(at(index + 1) - low, 1e-20F), 0, 1)};
}

struct SkySample {
  Floats3 direction;
  /// As `importance_at` gives them.
  Floats4 light;
};

inline SkySample sample_panorama(const Importance& importance, Floats2 random) {
  const RadianceMap& map = importance.map;
  const Picked row = pick_by_chance(importance.rows.data(), splat(0), map.height, random.y);
  const Picked column =
      pick_by_chance(importance.columns.data(), row.index * (map.width + 1), map.width, random.x);
  const Floats height = lerp(hn::GatherIndex(FloatTag(), importance.heights.data(), row.index),
                             hn::GatherIndex(FloatTag(), importance.heights.data() + 1, row.index), row.rest);
  const Floats turns = (to_floats(column.index) + column.rest) * (1.0F / static_cast<float>(map.width));
  const Floats radius = hn::Sqrt(at_least(1.0F - height * height, 0));
  return {{-radius * sine_of_turns(turns), height, radius * cosine_of_turns(turns)},
          fetch_four_words(map.texels.data(), row.index * map.width + column.index)};
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
