#include "core/mesh/nearest.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <bit>
#include <tuple>

namespace tessera {
namespace {

constexpr std::size_t kLeafTriangles = 4;

double squared_length(Vec3 vector) { return glm::dot(vector, vector); }

double squared_gap(const Box& box, Vec3 point) {
  return squared_length(glm::clamp(point, box.low, box.high) - point);
}

}  // namespace

double squared_distance(Vec3 point, const std::array<Vec3, 3>& triangle) {
  const Vec3 normal = glm::cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  double least = std::numeric_limits<double>::infinity();
  bool is_above = true;
  for (int k = 0; k < 3; ++k) {
    const Vec3 side = triangle[(k + 1) % 3] - triangle[k], offset = point - triangle[k];
    if (glm::dot(glm::cross(side, offset), normal) > 0) continue;
    is_above = false;
    const double along = glm::dot(offset, side);
    const double share = along > 0 ? std::min(along / squared_length(side), 1.0) : 0;
    least = std::min(least, squared_length(offset - share * side));
  }
  const double height = glm::dot(point - triangle[0], normal);
  return is_above ? height * height / squared_length(normal) : least;
}

NearestTriangles::NearestTriangles(const Surface& surface)
    : surface_(surface),
      boxes_(2 * std::bit_ceil((surface.triangles.size() + kLeafTriangles - 1) / kLeafTriangles)) {
  const Vec3 middle = surface.bounds.centre();
  items_.reserve(surface.triangles.size());
  for (std::uint32_t i = 0; i < surface.triangles.size(); ++i) {
    const auto [a, b, c] = surface.corners(i);
    items_.push_back({(a + b + c) / 3.0 - middle, i});
  }
  build(1, 0, items_.size());
}

void NearestTriangles::build(std::size_t node, std::size_t begin, std::size_t end) {
  const std::span<Item> items = std::span(items_).subspan(begin, end - begin);
  if (items.size() <= kLeafTriangles) {
    // Libraries differ in the order that they leave, and it settles ties.
    std::ranges::sort(items, {}, &Item::triangle);
    for (const Item& item : items) {
      for (const Vec3& corner : surface_.corners(item.triangle)) boxes_[node].add(corner);
    }
    return;
  }
  Float3 low = items[0].centre, high = low;
  for (const Item& item : items) {
    low = glm::min(low, item.centre);
    high = glm::max(high, item.centre);
  }
  const Float3 size = high - low;
  const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
  const std::size_t middle = (begin + end) / 2;
  std::ranges::nth_element(items, items.begin() + static_cast<std::ptrdiff_t>(middle - begin),
                           [axis](const Item& a, const Item& b) {
                             const float left = (&a.centre.x)[axis], right = (&b.centre.x)[axis];
                             return left < right || (left == right && a.triangle < b.triangle);
                           });
  const auto build_left = [&] { build(2 * node, begin, middle); };
  const auto build_right = [&] { build(2 * node + 1, middle, end); };
  if (items.size() > 20'000) {
    tbb::parallel_invoke(build_left, build_right);
  } else {
    build_left();
    build_right();
  }
  boxes_[node] = boxes_[2 * node];
  boxes_[node].add(boxes_[2 * node + 1]);
}

void NearestTriangles::search(std::size_t node, std::size_t begin, std::size_t end, Vec3 point, double enough,
                              Found& best) const {
  if (end - begin <= kLeafTriangles) {
    for (std::size_t i = begin; i < end && best.squared_distance > enough; ++i) {
      const std::array<Vec3, 3> corners = surface_.corners(items_[i].triangle);
      const auto& [a, b, c] = corners;
      if (squared_gap({glm::min(a, glm::min(b, c)), glm::max(a, glm::max(b, c))}, point) >=
          best.squared_distance)
        continue;
      const double squared = squared_distance(point, corners);
      if (squared < best.squared_distance) best = {items_[i].triangle, squared};
    }
    return;
  }
  const std::size_t ends[] = {begin, (begin + end) / 2, end};
  const double gaps[] = {squared_gap(boxes_[2 * node], point), squared_gap(boxes_[2 * node + 1], point)};
  const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
  for (const std::size_t side : {nearer, 1 - nearer}) {
    if (gaps[side] < best.squared_distance && best.squared_distance > enough)
      search(2 * node + side, ends[side], ends[side + 1], point, enough, best);
  }
}

NearestTriangles::Found NearestTriangles::find(Vec3 point, std::uint32_t guess, double enough) const {
  Found best{guess, squared_distance(point, surface_.corners(guess))};
  if (best.squared_distance > enough) search(1, 0, items_.size(), point, enough, best);
  return best;
}

bool NearestTriangles::has_any_within(Vec3 point, double reach) const {
  Found best{0, 1.000001 * reach * reach};
  search(1, 0, items_.size(), point, reach * reach, best);
  return best.squared_distance <= reach * reach;
}

}  // namespace tessera
