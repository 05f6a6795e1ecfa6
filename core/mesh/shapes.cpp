#include <algorithm>
#include <functional>
#include <utility>

#include "core/math/elementary.hpp"
#include "core/mesh/mesh_builder.hpp"

namespace tessera {
namespace {

constexpr double kTorusTubeRadius = 0.3;

struct SurfacePoint {
  Vec3 position;
  Vec3 normal;
};

/// Which of a grid's first and last rows shrink to a point.
struct Poles {
  bool top = false;
  bool bottom = false;
};

void add_surface_point(RawMesh& raw, const SurfacePoint& point, Vec2 uv) {
  raw.positions.push_back(point.position);
  raw.normals.emplace_back(point.normal);
  raw.uvs.emplace_back(uv);
}

/// Seen from outside, u must run right and v down.
void add_grid(RawMesh& raw, std::array<int, 2> segments, const std::function<SurfacePoint(Vec2)>& surface,
              Poles poles = {}) {
  const int columns = segments[0];
  const int rows = segments[1];
  const auto is_pole = [&](int row) { return (poles.top && row == 0) || (poles.bottom && row == rows); };
  auto top = static_cast<std::uint32_t>(raw.positions.size());
  for (int row = 0; row <= rows; ++row) {
    // A pole has one vertex for each face around it, midway between that face's sides.
    for (int column = 0; column < columns + (is_pole(row) ? 0 : 1); ++column) {
      const Vec2 uv = Vec2{column + (is_pole(row) ? 0.5 : 0), row} / Vec2{columns, rows};
      add_surface_point(raw, surface(uv), uv);
    }
  }
  for (int row = 0; row < rows; ++row) {
    const std::uint32_t bottom = top + columns + (is_pole(row) ? 0 : 1);
    for (int column = 0; column < columns; ++column) {
      raw.corners.insert(raw.corners.end(), {top + column, bottom + column});
      if (!is_pole(row + 1)) raw.corners.push_back(bottom + column + 1);
      if (!is_pole(row)) raw.corners.push_back(top + column + 1);
      raw.face_sizes.push_back(is_pole(row) || is_pole(row + 1) ? 3 : 4);
    }
    top = bottom;
  }
}

void add_square(RawMesh& raw, std::array<int, 2> segments, Vec3 centre, Vec3 normal, Vec3 up) {
  const Vec3 right = glm::cross(up, normal);
  add_grid(raw, segments, [&](Vec2 uv) {
    return SurfacePoint{centre + (2 * uv.x - 1) * right + (1 - 2 * uv.y) * up, normal};
  });
}

/// Turns (distance from the Y axis, height) about that axis. The texture's middle faces +Z; its seam is
/// behind.
Vec3 revolve(Vec2 profile, double u) {
  const double angle = 360 * u - 180;
  return {profile.x * exact::sin_degrees(angle), profile.y, profile.x * exact::cos_degrees(angle)};
}

Vec2 on_circle(double degrees) { return {exact::cos_degrees(degrees), exact::sin_degrees(degrees)}; }

/// The disc at height `y`, which is 1 or -1. It shows the circle that fits in the texture.
void add_cap(RawMesh& raw, int columns, double y) {
  for (int i = 0; i < columns; ++i) {
    const Vec3 position = revolve({1, y}, static_cast<double>(y > 0 ? i : columns - i) / columns);
    raw.corners.push_back(static_cast<std::uint32_t>(raw.positions.size()));
    add_surface_point(raw, {position, {0, y, 0}}, Vec2{1 + position.x, 1 + y * position.z} / 2.0);
  }
  raw.face_sizes.push_back(columns);
}

SurfacePoint on_sphere(Vec2 uv) {
  const Vec3 position = revolve(on_circle(90 - 180 * uv.y), uv.x);
  return {position, position};
}

SurfacePoint on_cylinder(Vec2 uv) { return {revolve({1, 1 - 2 * uv.y}, uv.x), revolve({1, 0}, uv.x)}; }

SurfacePoint on_cone(Vec2 uv) { return {revolve({uv.y, 1 - 2 * uv.y}, uv.x), revolve({2, 1}, uv.x)}; }

SurfacePoint on_torus(Vec2 uv) {
  const Vec2 outwards = on_circle(180 - 360 * uv.y);
  return {revolve(Vec2{1 - kTorusTubeRadius, 0} + kTorusTubeRadius * outwards, uv.x),
          revolve(outwards, uv.x)};
}

}  // namespace

Mesh build_shape(Shape shape, std::array<int, 2> segments) {
  const auto at_least = [&](int columns, int rows) {
    return std::array{std::max(segments[0], columns), std::max(segments[1], rows)};
  };
  RawMesh raw;
  switch (shape) {
    case Shape::kCube:
      for (const Vec3 side : {Vec3{0, 0, 1}, {1, 0, 0}, {0, 0, -1}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}}) {
        // The top and bottom are cut as the sides that they meet, or cracks could open between them.
        const auto [columns, rows] = at_least(1, 1);
        add_square(raw, {columns, side.y == 0 ? rows : columns}, side, side,
                   side.y == 0 ? Vec3{0, 1, 0} : Vec3{0, 0, -side.y});
      }
      break;
    case Shape::kPlane:
      add_square(raw, at_least(1, 1), Vec3{0}, {0, 1, 0}, {0, 0, -1});
      break;
    case Shape::kSphere:
      add_grid(raw, at_least(3, 2), on_sphere, {.top = true, .bottom = true});
      break;
    case Shape::kCylinder:
      add_grid(raw, at_least(3, 1), on_cylinder);
      for (const double y : {1, -1}) add_cap(raw, at_least(3, 1)[0], y);
      break;
    case Shape::kCone:
      add_grid(raw, at_least(3, 1), on_cone, {.top = true});
      add_cap(raw, at_least(3, 1)[0], -1);
      break;
    case Shape::kTorus:
      add_grid(raw, at_least(3, 3), on_torus);
      break;
  }
  return build_mesh(std::move(raw));
}

std::array<int, 2> default_segments(Shape shape) {
  switch (shape) {
    case Shape::kCube:
    case Shape::kPlane:
      return {1, 1};
    case Shape::kCylinder:
      return {64, 1};
    case Shape::kCone:
      return {64, 16};
    case Shape::kSphere:
    case Shape::kTorus:
      break;
  }
  return {64, 32};
}

}  // namespace tessera
