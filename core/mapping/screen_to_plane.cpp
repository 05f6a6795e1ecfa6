#include "core/mapping/screen_to_plane.hpp"

#include <algorithm>
#include <cmath>

namespace tessera {

PlaneRatio screen_to_plane(std::array<Projected, 3> corners, const std::array<Vec2, 3>& values, Vec2 origin) {
  for (Projected& corner : corners) corner -= Vec3(origin * corner.z, 0);
  // The ray r meets the plane at C + a·U + b·V, where by Cramer's rule a = r·(V×C) / r·N and b = r·(C×U) /
  // r·N.
  const Vec3 c = corners[0];
  const Vec3 u = corners[1] - c;
  const Vec3 v = corners[2] - c;
  const Vec3 normal = glm::cross(u, v);
  const Vec3 a = glm::cross(v, c);
  const Vec3 b = glm::cross(c, u);
  // Any common factor cancels. This one keeps the floats in range, and is a power of two to round nothing.
  int exponent = 0;
  std::frexp(std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z), &exponent);
  const double scale = std::ldexp(1.0, -exponent);
  const auto plane_of = [&](int axis) {
    const double start = values[0][axis];
    return (start * normal + (values[1][axis] - start) * a + (values[2][axis] - start) * b) * scale;
  };
  return {origin, plane_of(0), plane_of(1), normal * scale};
}

std::optional<Quad2> flatten(const std::array<Vec3, 4>& corners) {
  const Vec3 first = corners[2] - corners[0];
  const Vec3 second = corners[3] - corners[1];
  const Vec3 normal = glm::cross(first, second);
  const Vec3 side = corners[1] - corners[0];
  // The plane is that of the three corners with the most area between them.
  double largest_base = 0;
  for (int k = 0; k < 4; ++k) {
    const Vec3 base = glm::cross(corners[(k + 1) % 4] - corners[k], corners[(k + 3) % 4] - corners[k]);
    largest_base = std::max(largest_base, glm::length(base));
  }
  const double tolerance = 0.01 * std::max(glm::length(first), glm::length(second));
  if (!(std::abs(glm::dot(side, normal)) <= tolerance * largest_base && glm::dot(normal, normal) > 0))
    return {};
  // The diagonals are the axes: unlike two sides, they are never parallel in a convex quad.
  const Vec2 corner =
      Vec2(glm::dot(glm::cross(side, second), normal), glm::dot(glm::cross(first, side), normal)) /
      glm::dot(normal, normal);
  return Quad2{{{0, 0}, corner, {1, 0}, corner + Vec2(0, 1)}};
}

std::array<Projected, 4> as_parallelogram_in_space(const Quad2& pixels) {
  // A parallelogram's diagonals halve each other. That happens if each corner's w is the share of its
  // diagonal that lies beyond the crossing, which is in proportion to the area of the other three corners.
  std::array<Projected, 4> corners;
  const double whole = std::abs(cross(pixels[2] - pixels[0], pixels[3] - pixels[1]));
  for (int k = 0; k < 4; ++k) {
    const Vec2 opposite = pixels[(k + 2) % 4];
    const double share =
        std::abs(cross(pixels[(k + 1) % 4] - opposite, pixels[(k + 3) % 4] - opposite)) / whole;
    corners[k] = Vec3(pixels[k], 1) * share;
  }
  return corners;
}

}  // namespace tessera
