#include "core/math/polygon.hpp"

#include <algorithm>
#include <vector>

#include "core/math/ear_clipping.hpp"

namespace tessera {
namespace {

/// The corners without their coordinate along the normal's main axis, running counter-clockwise.
std::vector<Vec2> flatten_polygon(std::span<const Vec3> corners) {
  const Vec3 normal = area_normal(corners);
  const Vec3 size = glm::abs(normal);
  const int axis = size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;
  const double mirror = normal[axis] < 0 ? -1 : 1;
  std::vector<Vec2> outline;
  outline.reserve(corners.size());
  for (const Vec3& corner : corners)
    outline.emplace_back(mirror * corner[(axis + 1) % 3], corner[(axis + 2) % 3]);
  return outline;
}

bool always_turns_left(std::span<const Vec2> outline) {
  const std::size_t count = outline.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2 corner = outline[(i + 1) % count];
    if (cross(corner - outline[i], outline[(i + 2) % count] - corner) <= 0) return false;
  }
  return true;
}

}  // namespace

Vec3 area_normal(std::span<const Vec3> corners) {
  Vec3 sum{0};
  for (std::size_t i = 2; i < corners.size(); ++i) {
    sum += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  }
  return sum;
}

QuadOutline quad_outline(std::span<const Vec3, 4> corners) {
  std::array<Vec3, 4> turns;
  Vec3 widest{0};
  for (std::size_t i = 0; i < 4; ++i) {
    turns[i] = glm::cross(corners[i] - corners[(i + 3) % 4], corners[(i + 1) % 4] - corners[i]);
    if (glm::dot(turns[i], turns[i]) > glm::dot(widest, widest)) widest = turns[i];
  }
  // The two halves of a crossed quad can cancel, which leaves the sum no direction.
  Vec3 normal = turns[0] + turns[2];
  if (glm::dot(normal, normal) < 1e-6 * glm::dot(widest, widest)) normal = widest;

  // Rounding must not make a straight corner concave.
  const double reach = std::max(glm::distance(corners[0], corners[2]), glm::distance(corners[1], corners[3]));
  const double straight = 1e-9 * reach * reach * glm::length(normal);
  std::array<bool, 4> inwards{};
  for (std::size_t i = 0; i < 4; ++i) inwards[i] = glm::dot(turns[i], normal) < -straight;

  const auto count = std::count(inwards.begin(), inwards.end(), true);
  if (count == 0) return {};
  if (count > 1) return {QuadOutline::Kind::kCrossed, inwards[0] == inwards[1] ? 1U : 0U};
  const auto corner = std::find(inwards.begin(), inwards.end(), true) - inwards.begin();
  return {QuadOutline::Kind::kConcave, static_cast<std::uint32_t>(corner)};
}

std::array<CornerTriple, 2> split_quad(QuadOutline outline) {
  if (outline.kind == QuadOutline::Kind::kConcave && outline.corner % 2 == 1) return {{{0, 1, 3}, {1, 2, 3}}};
  return {{{0, 1, 2}, {0, 2, 3}}};
}

void triangulate(std::span<const Vec3> corners, std::span<CornerTriple> triangles) {
  if (corners.size() == 4) {
    const auto halves = split_quad(quad_outline(corners.first<4>()));
    std::copy(halves.begin(), halves.end(), triangles.begin());
    return;
  }
  if (corners.size() > 4) {
    const std::vector<Vec2> outline = flatten_polygon(corners);
    if (!always_turns_left(outline)) return clip_ears(outline, triangles);
  }
  for (std::uint32_t i = 0; i < triangles.size(); ++i) triangles[i] = {0, i + 1, i + 2};
}

}  // namespace tessera
