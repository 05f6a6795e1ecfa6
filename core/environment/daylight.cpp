#include "core/environment/daylight.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <numbers>

#include "core/environment/radiance_map.hpp"
#include "core/image/color.hpp"
#include "core/math/elementary.hpp"

namespace tessera {

// Preetham, Shirley and Smits, "A Practical Analytic Model for Daylight" (1999).
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;
/// The luminance that counts as 1, in thousands of candelas per square metre.
constexpr double kUnitLuminance = 26;

double natural_exp(double x) { return exact::exp2(x * std::numbers::log2e); }

/// Perez' five coefficients, each for the luminance and the chromaticities x and y.
class PerezSky {
 public:
  PerezSky(double elevation, double turbidity) {
    constexpr std::array<Vec3, 5> kPerTurbidity{{{0.1787, -0.0193, -0.0167},
                                                 {-0.3554, -0.0665, -0.0950},
                                                 {-0.0227, -0.0004, -0.0079},
                                                 {0.1206, -0.0641, -0.0441},
                                                 {-0.0670, -0.0033, -0.0109}}};
    constexpr std::array<Vec3, 5> kConstant{{{-1.4630, -0.2592, -0.2608},
                                             {0.4275, 0.0008, 0.0092},
                                             {5.3251, 0.2125, 0.2102},
                                             {-2.5771, -0.8989, -1.6537},
                                             {0.3703, 0.0452, 0.0529}}};
    for (std::size_t k = 0; k < 5; ++k) perez_[k] = kPerTurbidity[k] * turbidity + kConstant[k];
    const double angle = (90 - elevation) * kRadiansPerDegree;
    const auto chromaticity = [&](Vec4 squared, Vec4 linear, Vec4 constant) {
      return glm::dot((squared * turbidity + linear) * turbidity + constant,
                      Vec4(angle * angle * angle, angle * angle, angle, 1));
    };
    const Vec3 zenith(
        (4.0453 * turbidity - 4.9710) * exact::tan_degrees((4.0 / 9 - turbidity / 120) * 2 * elevation) -
            0.2155 * turbidity + 2.4192,
        chromaticity({0.00166, -0.00375, 0.00209, 0}, {-0.02903, 0.06377, -0.03202, 0.00394},
                     {0.11693, -0.21196, 0.06052, 0.25886}),
        chromaticity({0.00275, -0.00610, 0.00317, 0}, {-0.04214, 0.08970, -0.04153, 0.00516},
                     {0.15346, -0.26756, 0.06670, 0.26688}));
    scale_ = Vec3(std::max(zenith.x, 0.3), zenith.y, zenith.z) /
             (by_height(1) * by_sun(exact::sin_degrees(elevation)));
  }

  /// `height` is the sine of the elevation.
  Vec3 by_height(double height) const {
    return 1.0 + perez_[0] * each_exp(perez_[1] / std::max(height, 0.02));
  }

  /// `cosine` is that of the angle to the sun.
  Vec3 radiance(Vec3 of_height, double cosine) const {
    const Vec3 value = scale_ * of_height * by_sun(cosine);
    return glm::max(
        xyz_to_rgb(Vec3(value.y, value.z, 1 - value.y - value.z) * (value.x / value.z / kUnitLuminance)),
        0.0);
  }

 private:
  static Vec3 each_exp(Vec3 x) { return {natural_exp(x.x), natural_exp(x.y), natural_exp(x.z)}; }
  Vec3 by_sun(double cosine) const {
    const double angle =
        exact::atan2_degrees(std::sqrt(std::max(1 - cosine * cosine, 0.0)), cosine) * kRadiansPerDegree;
    return 1.0 + perez_[2] * each_exp(perez_[3] * angle) + perez_[4] * (cosine * cosine);
  }

  std::array<Vec3, 5> perez_{};
  Vec3 scale_{1};
};

/// As a directional light's power: what air and dust leave of 128,000 lux, by the paper's appendix.
Vec3 sunlight(double elevation, double turbidity) {
  const double air = 1 / (exact::sin_degrees(elevation) + 0.15 * exact::pow(elevation + 3.885, -1.253));
  Vec3 power(128 / std::numbers::pi / kUnitLuminance);
  const Vec3 micrometres(0.61, 0.55, 0.465);
  for (int c = 0; c < 3; ++c) {
    const double depth = 0.008735 * exact::pow(micrometres[c], -4.08) +
                         (0.04608 * turbidity - 0.04586) * exact::pow(micrometres[c], -1.3);
    power[c] *= natural_exp(-depth * air);
  }
  return power;
}

/// A disc about a degree across, which is twice the sun's size, so that it covers several texels.
void add_sun(RadianceMap& map, Vec3 sun, Vec3 power) {
  const double inner = exact::cos_degrees(0.3), outer = exact::cos_degrees(0.7);
  std::vector<std::pair<Float4*, double>> texels;
  double total = 0;
  for (int y = 0; y < map.height; ++y) {
    if (std::abs(direction_at({0, (y + 0.5) / map.height}).y - sun.y) > 0.02) continue;
    for (int x = 0; x < map.width; ++x) {
      const double share = glm::smoothstep(
          outer, inner, glm::dot(direction_at((Vec2(x, y) + 0.5) / Vec2(map.width, map.height)), sun));
      if (share > 0) texels.emplace_back(map.row(y) + x, share);
      total += share * texel_solid_angle(y, map.width, map.height);
    }
  }
  for (const auto& [texel, share] : texels) *texel += Float4(power * (std::numbers::pi * share / total), 0);
}

}  // namespace

FloatImage paint_daylight(const Daylight& daylight) {
  constexpr double kLandAlbedo = 0.25;
  const double turbidity = 2 + 8 * daylight.haze, level = exact::cos_degrees(daylight.elevation);
  const Vec3 sun(level * exact::sin_degrees(daylight.yaw), exact::sin_degrees(daylight.elevation),
                 level * exact::cos_degrees(daylight.yaw));
  const PerezSky sky(daylight.elevation, turbidity);
  RadianceMap map{1024, 512, std::vector<Float4>(std::size_t{1024} * 512)};
  const int horizon = map.height / 2;
  std::vector<Vec3> around(map.width), on_floor(horizon, Vec3(0));
  for (int x = 0; x < map.width; ++x) around[x] = direction_at({(x + 0.5) / map.width, 0.5});
  tbb::parallel_for(0, horizon, [&](int y) {
    const double height = direction_at({0, (y + 0.5) / map.height}).y;
    const Vec3 of_height = sky.by_height(height);
    for (int x = 0; x < map.width; ++x) {
      const Vec3 radiance =
          sky.radiance(of_height, glm::dot(around[x], sun) * std::sqrt(1 - height * height) + height * sun.y);
      map.row(y)[x] = Float4(radiance, 1);
      on_floor[y] += radiance;
    }
    on_floor[y] *= height * texel_solid_angle(y, map.width, map.height) / std::numbers::pi;
  });
  const Vec3 power = sunlight(daylight.elevation, turbidity);
  Vec3 land = power * sun.y;
  for (const Vec3& row : on_floor) land += row;
  // Far land fades into the haze.
  for (int y = horizon; y < map.height; ++y) {
    const auto near = static_cast<float>(glm::smoothstep(0.0, 10.0, y - horizon + 0.5));
    for (int x = 0; x < map.width; ++x)
      map.row(y)[x] = glm::mix(map.row(horizon - 1)[x], Float4(land * kLandAlbedo, 1), near);
  }
  add_sun(map, sun, power);
  const auto* values = reinterpret_cast<const float*>(map.texels.data());
  return {map.width, map.height, 4, {values, values + 4 * map.texels.size()}};
}

}  // namespace tessera
