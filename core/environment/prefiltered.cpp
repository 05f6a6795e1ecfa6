#include "core/environment/prefiltered.hpp"

#include <tbb/parallel_for.h>
#include <algorithm>
#include <cmath>
#include <numbers>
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
    const auto near = std::ranges::stable_partition(
        excesses, [&](const Excess& one) { return glm::dot(one.direction, peak) < reach; });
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
    excesses.erase(near.begin(), near.end());
  }
  return spots;
}

/// One direction of the GGX lobe around +Z, and the map whose texels are as large as its share of the lobe.
/// Křivánek and Colbert, "Real-time Shading with Filtered Importance Sampling".
struct Probe {
  Vec3 direction;
  const RadianceMap* map;
};

std::vector<Probe> probes_for(double roughness, int count, std::span<const RadianceMap> pyramid) {
  const double alpha_squared = roughness * roughness * roughness * roughness;
  std::vector<Probe> probes;
  for (int k = 0; k < count; ++k) {
    const double share = (k + 0.5) / count;
    const double facet_cosine_squared = (1 - share) / (1 + (alpha_squared - 1) * share);
    const double z = 2 * facet_cosine_squared - 1;
    if (z <= 0) continue;
    const double spread = facet_cosine_squared * (alpha_squared - 1) + 1;
    const double solid_angle = 4 * std::numbers::pi * spread * spread / (alpha_squared * count);
    const RadianceMap* map = pyramid.data();
    while (map != &pyramid.back() &&
           2 * texel_solid_angle(map->height / 2, map->width, map->height) < solid_angle)
      ++map;
    const double golden_angle = 137.50776405 * k;
    probes.push_back(
        {{Vec2(exact::cos_degrees(golden_angle), exact::sin_degrees(golden_angle)) * std::sqrt(1 - z * z), z},
         map});
  }
  return probes;
}

/// Along a row of the result, a probe keeps its height and its distance across. So it adds one shifted row.
void add_shifted_row(const RadianceMap& source, Vec2 at, float weight, std::span<Float4> sums,
                     std::vector<Float4>& blended) {
  const double y = std::clamp(at.y * source.height - 0.5, 0.0, source.height - 1.0);
  const Float4* upper = source.row(static_cast<int>(y));
  const Float4* lower = source.row(std::min(static_cast<int>(y) + 1, source.height - 1));
  const auto down = static_cast<float>(y - std::floor(y));
  blended.resize(source.width);
  for (int x = 0; x < source.width; ++x)
    blended[x] = upper[x] * (weight - weight * down) + lower[x] * (weight * down);
  // In 1/65536 of a texel. Widths are powers of two.
  const int step = (source.width << 16) / static_cast<int>(sums.size());
  int place = static_cast<int>(((at.x + 1) * source.width - 0.5) * 65536) + step / 2;
  for (Float4& sum : sums) {
    const Float4 left = blended[(place >> 16) & (source.width - 1)];
    const Float4 right = blended[((place >> 16) + 1) & (source.width - 1)];
    sum += left + (right - left) * (static_cast<float>(place & 0xffff) / 65536);
    place += step;
  }
}

RadianceMap convolved(std::span<const Probe> probes, int width) {
  RadianceMap map{width, width / 2};
  map.texels.resize(static_cast<std::size_t>(map.width) * map.height);
  double total = 0;
  for (const Probe& probe : probes) total += probe.direction.z;
  tbb::parallel_for(0, map.height, [&](int y) {
    const Vec3 normal = direction_at({0, (y + 0.5) / map.height});
    const Mat3 axes(Vec3(1, 0, 0), glm::cross(normal, Vec3(1, 0, 0)), normal);
    std::vector<Float4> blended;
    for (const Probe& probe : probes) {
      const Vec3 way = axes * probe.direction;
      const Vec2 at(exact::atan2_degrees(-way.x, way.z) / 360,
                    exact::atan2_degrees(glm::length(Vec2(way.x, way.z)), way.y) / 180);
      add_shifted_row(*probe.map, at, static_cast<float>(probe.direction.z / total),
                      {map.row(y), map.row(y) + width}, blended);
    }
  });
  return map;
}

}  // namespace

Prefiltered::Prefiltered(const FloatImage& panorama) {
  constexpr std::array<int, kLevels> kWidths{256, 128, 128, 64, 64, 64, 64, 64};
  constexpr std::array<int, kLevels> kProbes{32, 64, 64, 128, 128, 192, 256, 384};
  std::vector<RadianceMap> pyramid{
      resampled(texels_of(panorama), panorama.width, panorama.height, kFinestWidth)};
  spots = lift_spots(pyramid[0]);
  while (pyramid.back().width > 32) {
    const RadianceMap& finer = pyramid.back();
    pyramid.push_back(resampled(finer.texels.data(), finer.width, finer.height, finer.width / 2));
  }
  tbb::parallel_for(0, kLevels, [&](int k) {
    levels[k] = convolved(probes_for((k + 1.0) / kLevels, kProbes[k], pyramid), kWidths[k]);
  });
}

}  // namespace tessera
