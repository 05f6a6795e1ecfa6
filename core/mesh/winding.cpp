#include "core/mesh/winding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace tessera {
namespace {

Vec2 seen_along_x(Vec3 point) { return {point.y, point.z}; }

/// Twice the area of (a, b, point), and its sign, which is never 0 and is the opposite for (b, a).
std::pair<double, int> side_of_edge(Vec2 a, Vec2 b, Vec2 point) {
  const bool is_turned = std::tie(b.x, b.y) < std::tie(a.x, a.y);
  if (is_turned) std::swap(a, b);
  const double area = cross(b - a, point - a);
  const int sign = area >= 0 ? 1 : -1;
  return is_turned ? std::pair(-area, -sign) : std::pair(area, sign);
}

}  // namespace

void for_each_crossing(const Surface& surface, std::span<const Vec3> points,
                       const std::function<void(std::size_t, std::size_t, int)>& visit) {
  if (points.empty()) return;
  Box box;
  for (const Vec3& point : points) box.add(point);
  const int side = 1 + static_cast<int>(std::min(std::sqrt(static_cast<double>(points.size())), 1023.0));
  const Vec2 low = seen_along_x(box.low), high = seen_along_x(box.high);
  const Vec2 scale = static_cast<double>(side) / glm::max(high - low, 1e-200);
  const auto cell_of = [&](Vec2 point) {
    return glm::ivec2(glm::clamp((point - low) * scale, 0.0, side - 1.0));
  };
  const auto index_of = [&](Vec3 point) {
    const glm::ivec2 cell = cell_of(seen_along_x(point));
    return cell.y * side + cell.x;
  };
  std::vector<std::uint32_t> starts(static_cast<std::size_t>(side) * side + 1), sorted(points.size());
  for (const Vec3& point : points) ++starts[index_of(point)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::uint32_t i = 0; i < points.size(); ++i) sorted[--starts[index_of(points[i])]] = i;

  for (std::size_t triangle = 0; triangle < surface.triangles.size(); ++triangle) {
    const std::array<Vec3, 3> corners = surface.corners(triangle);
    const Vec2 a = seen_along_x(corners[0]), b = seen_along_x(corners[1]), c = seen_along_x(corners[2]);
    const Vec2 from = glm::min(a, glm::min(b, c)), to = glm::max(a, glm::max(b, c));
    if (to.x < low.x || to.y < low.y || from.x > high.x || from.y > high.y || a == b || b == c || c == a)
      continue;
    const glm::ivec2 first = cell_of(from), last = cell_of(to);
    for (int row = first.y; row <= last.y; ++row) {
      for (std::uint32_t i = starts[row * side + first.x]; i < starts[row * side + last.x + 1]; ++i) {
        const Vec2 point = seen_along_x(points[sorted[i]]);
        const auto [u, sign] = side_of_edge(b, c, point);
        const auto [v, second] = side_of_edge(c, a, point);
        const auto [w, third] = side_of_edge(a, b, point);
        if (second != sign || third != sign || u + v + w == 0) continue;
        const double x = (u * corners[0].x + v * corners[1].x + w * corners[2].x) / (u + v + w);
        if (x > points[sorted[i]].x) visit(sorted[i], triangle, sign);
      }
    }
  }
}

}  // namespace tessera
