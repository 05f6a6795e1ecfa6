#include "core/environment/importance.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <numbers>

#include "core/math/elementary.hpp"

namespace tessera {

Importance::Importance(const FloatImage& panorama)
    : map(resampled(texels_of(panorama), panorama.width, panorama.height,
                    static_cast<int>(std::bit_ceil(std::clamp<unsigned>(panorama.width, 128, 1024))))) {
  constexpr double kLeastShare = 0.05;
  const double total = total_light(map);
  const auto mean = static_cast<float>(total / (4 * std::numbers::pi));
  columns.resize(static_cast<std::size_t>(map.width + 1) * map.height);
  std::vector<double> sums(map.height + 1);
  tbb::parallel_for(0, map.height, [&](int y) {
    float* before = &columns[static_cast<std::size_t>(map.width + 1) * y];
    double sum = 0;
    for (int x = 0; x < map.width; ++x) {
      sum += map.row(y)[x].a = std::max(brightness(map.row(y)[x]) - mean, 0.0F);
      before[x + 1] = static_cast<float>(sum);
    }
    for (int x = 1; x <= map.width && sum > 0; ++x) before[x] /= static_cast<float>(sum);
    sums[y + 1] = sum * texel_solid_angle(y, map.width, map.height);
  });
  for (int y = 0; y < map.height; ++y) sums[y + 1] += sums[y];
  const bool stands_out = sums.back() > kLeastShare * total;
  for (Float4& texel : map.texels)
    texel.a = stands_out ? static_cast<float>(texel.a * std::numbers::pi / sums.back()) : 0;
  for (const Float4& texel : map.texels) peak = std::max(peak, texel.a);
  for (int y = 0; y <= map.height && stands_out; ++y) {
    rows.push_back(static_cast<float>(sums[y] / sums.back()));
    heights.push_back(static_cast<float>(exact::cos_degrees(180.0 * y / map.height)));
  }
}

}  // namespace tessera
