#include "core/math/transform.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace tessera {
namespace {

Quaternion turn_about(Vec3 axis, double degrees) {
  const double half = degrees * std::numbers::pi / 360;
  return {axis * std::sin(half), std::cos(half)};
}

void expect_same_matrix(const Mat3& a, const Mat3& b) {
  for (int column = 0; column < 3; ++column) EXPECT_LT(glm::distance(a[column], b[column]), 1e-12);
}

TEST(Transform, QuarterTurnsAreRightHandedAndExact) {
  EXPECT_EQ(rotation_xyz({90, 0, 0}) * Vec3(0, 1, 0), Vec3(0, 0, 1));
  EXPECT_EQ(rotation_xyz({0, 90, 0}) * Vec3(0, 0, 1), Vec3(1, 0, 0));
  EXPECT_EQ(rotation_xyz({0, 0, 90}) * Vec3(1, 0, 0), Vec3(0, 1, 0));
}

TEST(Transform, AnglesTurnAboutZThenYThenX) {
  expect_same_matrix(rotation_xyz({20, -50, 110}), rotation_of(turn_about({1, 0, 0}, 20)) *
                                                       rotation_of(3.0 * turn_about({0, 1, 0}, -50)) *
                                                       rotation_of(turn_about({0, 0, 1}, 110)));
  expect_same_matrix(rotation_of(Quaternion{0}), Mat3{1});
}

TEST(Transform, SlerpKeepsAnEvenPaceTheShorterWay) {
  const Vec3 axis{0.6, 0, 0.8};
  for (const double end : {0.0, 1e-4, 120.0, 300.0}) {
    expect_same_matrix(rotation_of(slerp(turn_about(axis, 0), turn_about(axis, end), 0.25)),
                       rotation_of(turn_about(axis, std::remainder(end, 360) / 4)));
  }
}

TEST(Transform, NormalsStayPerpendicularAndOutward) {
  for (const Vec3 scale : {Vec3{1, 5, 2}, Vec3{-1, 5, 2}}) {
    const Mat3 linear(scale_turn_move(scale, rotation_xyz({10, 20, 30}), {7, 8, 9}));
    const Vec3 normal = normal_transform(linear) * Vec3{1, 1, 0};
    EXPECT_NEAR(glm::dot(normal, linear * Vec3{1, -1, 3}), 0, 1e-12);
    EXPECT_GT(glm::dot(normal, linear * Vec3{1, 1, 0}), 0);
  }
}

}  // namespace
}  // namespace tessera
