#include "core/environment/prefiltered.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "core/environment/convolution.hpp"
#include "core/math/elementary.hpp"

namespace tessera {
namespace {

constexpr int kFinestWidth = 512;

/// A texel's light above the ceiling.
struct Excess {
  Float4* texel;
  Vec3 direction;
  Float4 radiance;
  double solid_angle;
};

/// Takes the brightest spots out of the map.
std::vector<BrightSpot> lift_spots(RadianceMap& map) {
  constexpr double kTimesTheMean = 24;
  constexpr double kLeastShare = 0.01;
  constexpr std::size_t kMostSpots = 4;
  const double reach = exact::cos_degrees(6);
  const double total = total_light(map);
  const auto ceiling = static_cast<float>(kTimesTheMean * total / (4 * std::numbers::pi));
  std::vector<Excess> excesses;
  for (int y = 0; y < map.height; ++y) {
    for (int x = 0; x < map.width; ++x) {
      Float4& texel = map.row(y)[x];
      if (!(brightness(texel) > ceiling)) continue;
      excesses.push_back({&texel, direction_at((Vec2(x, y) + 0.5) / Vec2(map.width, map.height)),
                          texel * (1 - ceiling / brightness(texel)),
                          texel_solid_angle(y, map.width, map.height)});
    }
  }
  std::ranges::stable_sort(excesses, std::greater(),
                           [](const Excess& one) { return brightness(one.radiance); });

  std::vector<BrightSpot> spots;
  for (std::size_t tries = 0; tries < 4 * kMostSpots && spots.size() < kMostSpots && !excesses.empty();
       ++tries) {
    const Vec3 peak = excesses.front().direction;
    const auto first_near = std::stable_partition(excesses.begin(), excesses.end(), [&](const Excess& one) {
      return glm::dot(one.direction, peak) < reach;
    });
    const std::span near(first_near, excesses.end());
    Vec3 power{0}, centre{0};
    double light = 0;
    for (const Excess& one : near) {
      power += Vec3(one.radiance) * one.solid_angle;
      centre += one.direction * (brightness(one.radiance) * one.solid_angle);
      light += brightness(one.radiance) * one.solid_angle;
    }
    if (light > kLeastShare * total) {
      for (const Excess& one : near) *one.texel -= one.radiance;
      // The mean direction is the shorter, the wider the spot. A highlight is about twice alpha wide.
      const double radians = std::sqrt(2 * std::max(1 - glm::length(centre) / light, 0.0));
      spots.push_back({glm::normalize(centre), power / std::numbers::pi, std::sqrt(radians / 2)});
    }
    excesses.erase(first_near, excesses.end());
  }
  return spots;
}

}  // namespace

Prefiltered::Prefiltered(const FloatImage& panorama) {
  constexpr std::array<int, kLevels> kWidths{256, 128, 128, 128, 64, 64, 64, 64};
  RadianceMap map = resampled(texels_of(panorama), panorama.width, panorama.height, kFinestWidth);
  spots = lift_spots(map);
  least = map.texels.front();
  for (const Float4& texel : map.texels) least = glm::min(least, Float3(texel));
  std::array<RadianceMap, kLevels> sources;
  for (int k = 0; k < kLevels; ++k) {
    if (map.width != kWidths[k]) map = resampled(map.texels.data(), map.width, map.height, kWidths[k]);
    sources[k] = map;
  }
  tbb::parallel_for(0, kLevels,
                    [&](int k) { levels[k] = convolved_with_ggx(sources[k], (k + 1.0) / kLevels); });
}

}  // namespace tessera
