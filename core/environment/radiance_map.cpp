#include "core/environment/radiance_map.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numbers>

#include "core/math/elementary.hpp"

namespace tessera {
namespace {

/// From 0 at the top to 2 at the bottom, in proportion to the solid angle above.
double depth_of_edge(int y, int height) { return 1 - exact::cos_degrees(180.0 * y / height); }

struct Overlap {
  int index;
  float share;
};

/// The cells of `from` that lie under one cell of `to`. `edge(i, count)` is where cell i starts.
template <class Edge>
std::vector<Overlap> overlaps_of(int cell, int to, int from, const Edge& edge) {
  const double low = edge(cell, to);
  const double high = edge(cell + 1, to);
  std::vector<Overlap> overlaps;
  for (int i = cell * from / to; i * to < (cell + 1) * from; ++i) {
    const double shared = std::min(high, edge(i + 1, from)) - std::max(low, edge(i, from));
    overlaps.push_back({i, static_cast<float>(std::max(shared, 0.0) / (high - low))});
  }
  return overlaps;
}

}  // namespace

Vec3 direction_at(Vec2 at) {
  const double radius = exact::sin_degrees(180 * at.y);
  return {-radius * exact::sin_degrees(360 * at.x), exact::cos_degrees(180 * at.y),
          radius * exact::cos_degrees(360 * at.x)};
}

double texel_solid_angle(int y, int width, int height) {
  return (depth_of_edge(y + 1, height) - depth_of_edge(y, height)) * 2 * std::numbers::pi / width;
}

double total_light(const RadianceMap& map) {
  double total = 0;
  for (int y = 0; y < map.height; ++y) {
    double sum = 0;
    for (int x = 0; x < map.width; ++x) sum += brightness(map.row(y)[x]);
    total += sum * texel_solid_angle(y, map.width, map.height);
  }
  return total;
}

RadianceMap resampled(const Float4* texels, int from_width, int from_height, int width) {
  RadianceMap map{width, width / 2};
  map.texels.resize(static_cast<std::size_t>(map.width) * map.height);
  std::vector<std::vector<Overlap>> columns(width);
  for (int x = 0; x < width; ++x)
    columns[x] = overlaps_of(x, width, from_width, [](int i, int count) { return 1.0 * i / count; });
  tbb::parallel_for(0, map.height, [&](int y) {
    for (const Overlap down : overlaps_of(y, map.height, from_height, depth_of_edge)) {
      const Float4* source = texels + static_cast<std::size_t>(down.index) * from_width;
      for (int x = 0; x < width; ++x) {
        for (const Overlap across : columns[x])
          map.row(y)[x] += source[across.index] * (across.share * down.share);
      }
    }
  });
  return map;
}

}  // namespace tessera
