#include "core/math/polygon.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "core/math/transform.hpp"

namespace tessera {
namespace {

std::vector<CornerTriple> triangles_of(const std::vector<Vec3>& corners) {
  std::vector<CornerTriple> triangles(corners.size() - 2);
  triangulate(corners, triangles);
  return triangles;
}

/// Signed areas always add up to the outline's. Unsigned ones do only if no triangle leaves it.
void expect_exact_cover(const std::vector<Vec3>& corners) {
  double sum = 0;
  for (const CornerTriple& t : triangles_of(corners)) {
    sum += glm::length(glm::cross(corners[t[1]] - corners[t[0]], corners[t[2]] - corners[t[0]]));
  }
  EXPECT_NEAR(sum / glm::length(area_normal(corners)), 1, 1e-9) << corners.size() << " corners";
}

std::vector<Vec3> star_outline(int count, std::mt19937& random) {
  std::vector<Vec3> corners;
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * std::numbers::pi * i / count;
    corners.push_back(Vec3{std::cos(angle), std::sin(angle), 0} * (0.1 + random() % 1000 / 1000.0));
  }
  return corners;
}

TEST(Polygon, RandomStarsAreCoveredAtAnyScaleAndTurn) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    std::vector<Vec3> corners = star_outline(4 + round % 40, random);
    const Mat3 turn = rotation_xyz({random() % 360, random() % 360, random() % 360});
    for (Vec3& corner : corners) corner = turn * corner * std::pow(10, round % 9 - 3);
    expect_exact_cover(corners);
  }
}

TEST(Polygon, OutlinesThatTouchThemselvesAreCoveredFromAnyStart) {
  const std::vector<std::vector<Vec2>> outlines{
      {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 1}},                  // Straight corners.
      {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 0}},                  // Repeated corners.
      {{0, 0}, {2, 0}, {2, 1}, {4, 1}, {2, 1}, {2, 2}, {0, 2}},                          // A spike.
      {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}, {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}},  // A hole.
      {{0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 2}, {1, 2}, {1, 1}, {0, 1}},                  // Two squares.
  };
  for (const std::vector<Vec2>& outline : outlines) {
    std::vector<Vec3> corners(outline.size());
    for (std::size_t start = 0; start < outline.size(); ++start) {
      for (std::size_t i = 0; i < outline.size(); ++i)
        corners[i] = {outline[(start + i) % outline.size()], 0};
      expect_exact_cover(corners);
      std::reverse(corners.begin(), corners.end());
      expect_exact_cover(corners);
    }
  }
}

TEST(Polygon, HugeStarsCombsAndSpiralsAreCovered) {
  std::mt19937 random(2);
  expect_exact_cover(star_outline(20000, random));
  std::vector<Vec3> comb{{0, -1, 0}, {10000, -1, 0}};
  for (int x = 10000; x > 0; x -= 2)
    comb.insert(comb.end(), {{x, 9, 0}, {x - 1, 9, 0}, {x - 1, 0, 0}, {x - 2, 0, 0}});
  expect_exact_cover(comb);
  std::vector<Vec3> spiral;
  for (int i = -10000; i < 10000; ++i) {
    const double angle = std::abs(i) / 50.0;
    spiral.push_back(Vec3{std::cos(angle), std::sin(angle), 0} * (angle + (i < 0 ? 1 : 3)));
  }
  expect_exact_cover(spiral);
}

TEST(Polygon, AnyTangleGivesTrianglesOfDistinctCorners) {
  std::mt19937 random(3);
  for (int round = 0; round < 200; ++round) {
    std::vector<Vec3> corners(3 + round);
    for (Vec3& corner : corners)
      corner = Vec3{random() % 5, random() % (1 + round % 5), random() % (1 + round % 2)};
    for (const CornerTriple& t : triangles_of(corners)) {
      ASSERT_TRUE(t[0] != t[1] && t[1] != t[2] && t[2] != t[0] &&
                  std::max({t[0], t[1], t[2]}) < corners.size());
    }
  }
}

TEST(Polygon, QuadsSplitAlongTheFirstDiagonalUnlessItIsOutside) {
  const std::vector<CornerTriple> first{{0, 1, 2}, {0, 2, 3}};
  const std::vector<CornerTriple> second{{0, 1, 3}, {1, 2, 3}};
  EXPECT_EQ(triangles_of({{0, 0, 0}, {9, 0, 0}, {10, 1, 0}, {1, 1, 0}}), first);
  EXPECT_EQ(triangles_of({{0, 0, 0}, {1, 0, 3}, {1, 1, 0}, {0, 1, 3}}), first);
  EXPECT_EQ(triangles_of({{0, 0, 0}, {4, 0, 0}, {1, 1, 0}, {0, 4, 0}}), first);
  EXPECT_EQ(triangles_of({{0, 0, 0}, {0.1, 0.3, 0}, {0.3, 0.9, 0}, {-1, 1, 0}}), first);
  EXPECT_EQ(triangles_of({{4, 0, 0}, {1, 1, 0}, {0, 4, 0}, {0, 0, 0}}), second);
}

}  // namespace
}  // namespace tessera
