#include "core/math/transform.hpp"

#include "core/math/elementary.hpp"

namespace tessera {
namespace {

/// Turns the axis `from` towards the axis `to`.
Mat3 rotation_in_plane(int from, int to, double degrees) {
  Mat3 turn{1};
  turn[from][from] = turn[to][to] = exact::cos_degrees(degrees);
  turn[from][to] = exact::sin_degrees(degrees);
  turn[to][from] = -turn[from][to];
  return turn;
}

Quaternion unit_quaternion(Quaternion turn) {
  const double length = glm::length(turn);
  return length > 0 ? turn / length : Quaternion{0, 0, 0, 1};
}

}  // namespace

Mat3 rotation_xyz(Vec3 degrees) {
  if (degrees == Vec3{0}) return Mat3{1};
  return rotation_in_plane(1, 2, degrees.x) * rotation_in_plane(2, 0, degrees.y) *
         rotation_in_plane(0, 1, degrees.z);
}

Mat3 rotation_of(Quaternion turn) {
  const Quaternion unit = unit_quaternion(turn);
  const Vec3 axis{unit};
  Mat3 result{1};
  for (int column = 0; column < 3; ++column) {
    const Vec3 across = 2.0 * glm::cross(axis, result[column]);
    result[column] += unit.w * across + glm::cross(axis, across);
  }
  return result;
}

Quaternion slerp(Quaternion from, Quaternion to, double t) {
  from = unit_quaternion(from);
  to = unit_quaternion(to);
  if (glm::dot(from, to) < 0) to = -to;
  // Unlike the arc cosine of the dot product, this keeps its precision at small angles.
  const double angle = 2 * exact::atan2_degrees(glm::length(to - from), glm::length(to + from));
  if (angle < 1e-6) return from;
  return unit_quaternion(exact::sin_degrees((1 - t) * angle) * from + exact::sin_degrees(t * angle) * to);
}

Mat4 affine_transform(const Mat3& linear, Vec3 offset) {
  Mat4 result{linear};
  result[3] = Vec4{offset, 1};
  return result;
}

Mat4 scale_turn_move(Vec3 scale, const Mat3& turn, Vec3 offset) {
  return affine_transform({turn[0] * scale.x, turn[1] * scale.y, turn[2] * scale.z}, offset);
}

Mat3 normal_transform(const Mat3& linear) {
  const Mat3 cofactors{glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                       glm::cross(linear[0], linear[1])};
  return glm::dot(linear[0], cofactors[0]) < 0 ? -cofactors : cofactors;
}

}  // namespace tessera
