#pragma once

#include "core/math/vec.hpp"

namespace tessera {

/// A rotation as (x, y, z, w), where w is the real part.
using Quaternion = Vec4;

/// Rx(degrees.x) · Ry(degrees.y) · Rz(degrees.z).
Mat3 rotation_xyz(Vec3 degrees);

/// The quaternion may have any length. Zero turns nothing.
Mat3 rotation_of(Quaternion turn);

/// Turns from `from` to `to` the shorter way, at an even pace, as `t` runs from 0 to 1.
Quaternion slerp(Quaternion from, Quaternion to, double t);

/// The matrix that applies `linear` and then adds `offset`.
Mat4 affine_transform(const Mat3& linear, Vec3 offset);

/// Scales, then turns, then moves.
Mat4 scale_turn_move(Vec3 scale, const Mat3& turn, Vec3 offset);

/// What `linear` does to normals, but for their length. It exists even where `linear` flattens space.
Mat3 normal_transform(const Mat3& linear);

/// `vector` at length 1, or zero if it has no direction.
inline Vec3 unit_or_zero(Vec3 vector) {
  const double length = glm::length(vector);
  return length > 0 ? vector / length : Vec3{0};
}

}  // namespace tessera
