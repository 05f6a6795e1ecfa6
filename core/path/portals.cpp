#include "core/path/portals.hpp"

#include <algorithm>

namespace tessera {
namespace {

/// Without the few points that paths met outside, through the windows.
Box box_of_most(std::span<const Vec3> points) {
  Box box;
  std::vector<double> along(points.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(points, along.begin(), [&](const Vec3& point) { return point[axis]; });
    const std::ptrdiff_t few = std::ssize(along) / 50;
    std::nth_element(along.begin(), along.begin() + few, along.end());
    box.low[axis] = along[few];
    std::nth_element(along.begin(), along.end() - 1 - few, along.end());
    box.high[axis] = *(along.end() - 1 - few);
  }
  const double margin = 0.01 * glm::length(box.size());
  return {box.low - margin, box.high + margin};
}

/// Shares its light among the four bins around where it leaves the box.
void add_escape(const Box& box, const Escape& escape, std::vector<double>& bins) {
  constexpr int kSide = Portals::kSide;
  const Vec3 from = (escape.origin - box.low) / box.size(), way = escape.direction / box.size();
  int axis = 0;
  double nearest = std::numeric_limits<double>::infinity();
  for (int k = 0; k < 3; ++k) {
    const double distance = ((way[k] > 0 ? 1 : 0) - from[k]) / way[k];
    if (way[k] != 0 && distance < nearest) std::tie(nearest, axis) = std::pair(distance, k);
  }
  const Vec3 exit = from + way * nearest;
  const Vec2 place(exit[(axis + 1) % 3], exit[(axis + 2) % 3]);
  if (!(nearest > 0) || glm::clamp(place, 0.0, 1.0) != place) return;
  const int face = 2 * axis + (way[axis] > 0 ? 1 : 0);
  for (const Vec2 step : {Vec2(-1, -1), Vec2(1, -1), Vec2(-1, 1), Vec2(1, 1)}) {
    const glm::ivec2 bin = glm::clamp(glm::ivec2(place * double{kSide} + 0.35 * step), 0, kSide - 1);
    bins[(face * kSide + bin.y) * kSide + bin.x] += escape.light;
  }
}

}  // namespace

std::optional<Portals> Portals::learned(std::span<const Vec3> points, std::span<const Escape> escapes) {
  if (escapes.size() < 20 || 5 * escapes.size() > points.size()) return {};
  Portals portals{box_of_most(points), {0}};
  std::vector<double> bins(kBins);
  for (const Escape& escape : escapes) add_escape(portals.box, escape, bins);
  for (int i = 1; i < kBins; ++i) bins[i] += bins[i - 1];
  if (!(bins.back() > 0)) return {};
  for (const double sum : bins) portals.chances.push_back(static_cast<float>(sum / bins.back()));
  return portals;
}

}  // namespace tessera
