#pragma once

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <glm/matrix.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace tessera {

using Vec2 = glm::dvec2;
using Vec3 = glm::dvec3;
using Vec4 = glm::dvec4;
using Mat3 = glm::dmat3;
using Mat4 = glm::dmat4;
using Float2 = glm::vec2;
using Float3 = glm::vec3;
using Float4 = glm::vec4;
using FloatMat4 = glm::mat4;

/// Twice the signed area of the triangle that `a` and `b` span.
inline double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }

inline Vec3 transform_point(const Mat4& affine, Vec3 point) { return Vec3(affine * Vec4(point, 1)); }

}  // namespace tessera
