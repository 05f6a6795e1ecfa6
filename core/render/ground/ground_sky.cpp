#include "core/render/ground/ground_sky.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tessera {
namespace {

/// A part of the sky.
struct SkyCell {
  Float3 direction;
  double power;
};

/// The place of a point of the square from -1 to 1 along a Morton curve.
std::uint32_t along_curve(double x, double z) {
  const auto cell = [](double value) {
    return static_cast<std::uint32_t>(std::clamp((value + 1) * 512, 0.0, 1023.0));
  };
  std::uint32_t code = 0;
  for (int bit = 0; bit < 10; ++bit)
    code |= (cell(x) >> bit & 1) << 2 * bit | (cell(z) >> bit & 1) << (2 * bit + 1);
  return code;
}

}  // namespace

GroundSky ground_sky(const Lighting& lighting, std::span<const Sky> skies, const Mat3& axes) {
  constexpr int kWidth = 256;
  constexpr int kHeight = kWidth / 2;
  // The curve turns with the camera, so that a turntable's frames have the same noise.
  const Vec3 up = Vec3(0, 1, 0) * axes;
  const Vec3 ahead = glm::normalize(glm::cross(std::abs(up.x) < 0.9 ? Vec3(1, 0, 0) : Vec3(0, 1, 0), up));
  const Vec3 aside = glm::cross(up, ahead);
  std::vector<SkyCell> cells;
  std::vector<KeyedIndex> order;
  double total = 0;
  const auto add = [&](const Mat3& to_view, const auto& radiance_at) {
    for (int y = 0; y < kHeight; ++y) {
      const double share = texel_solid_angle(y, kWidth, kHeight) / std::numbers::pi;
      for (int x = 0; x < kWidth; ++x) {
        const Vec3 direction = to_view * direction_at((Vec2(x, y) + 0.5) / Vec2(kWidth, kHeight));
        const Vec3 in_world = axes * direction;
        if (in_world.y <= 0) continue;
        order.push_back({along_curve(glm::dot(direction, aside), glm::dot(direction, ahead)),
                         static_cast<std::uint32_t>(cells.size())});
        cells.push_back({direction, brightness(Float4(radiance_at(x, y), 0)) * share * in_world.y});
        total += cells.back().power;
      }
    }
  };
  for (const Sky& sky : skies) {
    const RadianceMap& fine = sky.importance->map;
    const RadianceMap map = resampled(fine.texels.data(), fine.width, fine.height, kWidth);
    add(glm::transpose(Mat3(sky.from_view)), [&](int x, int y) { return Float3(map.row(y)[x]) * sky.power; });
  }
  const Float3 ambient =
      total == 0 && lighting.lamps.empty() && lighting.softboxes.empty() ? Float3(1) : lighting.ambient;
  if (ambient != Float3(0)) add(glm::transpose(axes), [&](int, int) { return ambient; });

  radix_sort(order);
  GroundSky sky{static_cast<float>(total)};
  double sum = 0;
  for (const KeyedIndex item : order) {
    sum += cells[item.index].power;
    while ((static_cast<double>(sky.directions.size()) + 0.5) * total < sum * GroundSky::kDirections &&
           sky.directions.size() < GroundSky::kDirections)
      sky.directions.emplace_back(cells[item.index].direction, 0);
  }
  sky.directions.resize(GroundSky::kDirections, Float4(0, 1, 0, 0));
  return sky;
}

}  // namespace tessera
