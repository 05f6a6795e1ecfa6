#include "core/mesh/decals.hpp"

#include <algorithm>

#include "core/math/elementary.hpp"
#include "core/math/transform.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera {
namespace {

std::array<Vec3, 3> corners_in_object(const PlacedMesh& placed, const Triangle& triangle) {
  std::array<Vec3, 3> corners{};
  for (int k = 0; k < 3; ++k)
    corners[k] = transform_point(placed.to_object,
                                 placed.mesh->origin + Vec3(placed.mesh->vertices[triangle[k]].position));
  return corners;
}

/// The directions of a yaw of 0 and of 90. About +Y they are +Z and +X, and about +Z they are -Y and +X.
std::pair<Vec3, Vec3> front_and_right(Vec3 axis) {
  const Vec3 front = glm::normalize(std::abs(axis.x) < 0.9 ? glm::cross(Vec3(1, 0, 0), axis)
                                                           : Vec3(0, 0, 1) - axis * axis.z);
  return {front, glm::cross(axis, front)};
}

struct DecalCorner {
  Vec2 uv;
  /// Of the triangle's corners.
  Vec3 weights;
};

/// Sutherland and Hodgman's clipping, to the unit square.
void clip_to_texture(std::vector<DecalCorner>& outline, std::vector<DecalCorner>& scratch) {
  for (int side = 0; side < 4; ++side) {
    const auto inside = [side](const DecalCorner& at) {
      return side < 2 ? at.uv[side] : 1 - at.uv[side - 2];
    };
    scratch.clear();
    for (std::size_t i = 0; i < outline.size(); ++i) {
      const DecalCorner &from = outline[i], &to = outline[(i + 1) % outline.size()];
      if (inside(from) >= 0) scratch.push_back(from);
      if (!(inside(from) * inside(to) < 0)) continue;
      const double share = inside(from) / (inside(from) - inside(to));
      scratch.push_back({glm::mix(from.uv, to.uv, share), glm::mix(from.weights, to.weights, share)});
    }
    std::swap(outline, scratch);
  }
}

/// Nothing if the triangle is turned away. `normal` has length 1.
std::optional<std::array<Vec2, 3>> uvs_in(const TextureFrame& frame, const std::array<Vec3, 3>& corners,
                                          Vec3 normal) {
  const Vec3 behind = glm::cross(frame.u, frame.v);
  if (!(glm::dot(normal, glm::normalize(behind)) < -0.01)) return {};
  const Mat3 to_frame = glm::inverse(Mat3(frame.u, frame.v, behind));
  return std::array<Vec2, 3>{to_frame * (corners[0] - frame.origin), to_frame * (corners[1] - frame.origin),
                             to_frame * (corners[2] - frame.origin)};
}

std::optional<std::array<Vec2, 3>> uvs_in(const Cylinder& cylinder, const std::array<Vec3, 3>& corners,
                                          Vec3 normal) {
  const Vec3 middle = (corners[0] + corners[1] + corners[2]) / 3.0 - cylinder.centre;
  if (!(glm::dot(normal, unit_or_zero(middle - cylinder.axis * glm::dot(middle, cylinder.axis))) > 0.01))
    return {};
  const auto sides = front_and_right(cylinder.axis);
  const auto turn_to = [&](Vec3 way, double from) {
    const auto& [front, right] = sides;
    const double degrees = exact::atan2_degrees(glm::dot(way, right), glm::dot(way, front)) - from;
    return degrees - 360 * std::floor(degrees / 360 + 0.5);
  };
  const double turn = turn_to(middle, cylinder.yaw);
  std::array<Vec2, 3> uvs{};
  for (int k = 0; k < 3; ++k)
    uvs[k] = {0.5 + (turn + turn_to(corners[k] - cylinder.centre, cylinder.yaw + turn)) / cylinder.angle,
              (cylinder.top - glm::dot(corners[k], cylinder.axis)) / (cylinder.top - cylinder.bottom)};
  return uvs;
}

void add_piece(const Mesh& from, std::uint32_t triangle, std::span<const DecalCorner> outline, double lift,
               Mesh& decal) {
  const auto first = static_cast<std::uint32_t>(decal.vertices.size());
  const auto vertex = [&](int k) -> const Vertex& { return from.vertices[from.triangles[triangle][k]]; };
  const Mat3 positions(vertex(0).position, vertex(1).position, vertex(2).position);
  const Mat3 normals(vertex(0).normal, vertex(1).normal, vertex(2).normal);
  const Vec3 face = unit_or_zero(glm::cross(positions[1] - positions[0], positions[2] - positions[0]));
  for (const DecalCorner& corner : outline) {
    const Vec3 normal = normals * corner.weights;
    // Along the shared normals, so that neighbouring pieces stay joined.
    const Vec3 out = glm::dot(normal, face) > 0.1 ? normal : face;
    decal.vertices.push_back(
        {positions * corner.weights + out * lift, unit_or_zero(normal), glm::clamp(corner.uv, 0.0, 1.0)});
  }
  for (std::uint32_t k = 2; k < outline.size(); ++k)
    decal.triangles.push_back({first, first + k - 1, first + k});
  if (!from.labels.empty()) decal.labels.resize(decal.triangles.size(), from.labels[triangle]);
}

}  // namespace

Vec3 centre_of_walls(std::span<const PlacedMesh> meshes, const Cylinder& cylinder) {
  const auto [front, right] = front_and_right(cylinder.axis);
  const Mat3 axes(front, right, cylinder.axis);
  struct Wall {
    Vec2 point, along;
    double area;
  };
  std::vector<Wall> walls;
  Box box;
  for (const PlacedMesh& placed : meshes) {
    for (const Triangle& triangle : placed.mesh->triangles) {
      const auto [a, b, c] = corners_in_object(placed, triangle);
      const Vec3 heights = cylinder.axis * Mat3(a, b, c);
      if (std::max({heights.x, heights.y, heights.z}) < cylinder.bottom ||
          std::min({heights.x, heights.y, heights.z}) > cylinder.top)
        continue;
      for (const Vec3& corner : {a, b, c}) box.add(corner * axes);
      const Vec2 normal = glm::cross(b - a, c - a) * axes;
      if (const double area = glm::length(normal); area > 0)
        walls.push_back({(a + b + c) / 3.0 * axes, Vec2(-normal.y, normal.x) / area, area});
    }
  }
  if (walls.empty()) return Vec3(0);
  // The point nearest to all their normals' lines, by least squares in which those that miss count ever less.
  Vec2 centre = box.centre();
  const double size = glm::length(Vec2(box.size()));
  for (const double slack : {1.0, 0.3, 0.15, 0.08}) {
    glm::dmat2 sum(0);
    Vec2 pull(0);
    for (const Wall& wall : walls) {
      const double miss = glm::dot(wall.point - centre, wall.along), far = miss / (slack * size);
      const double weight = wall.area / (1 + far * far * far * far);
      sum += glm::outerProduct(wall.along, wall.along) * weight;
      pull += wall.along * (miss * weight);
    }
    if (glm::determinant(sum) > 1e-6 * (sum[0].x + sum[1].y) * (sum[0].x + sum[1].y))
      centre += glm::inverse(sum) * pull;
  }
  return axes * Vec3(centre, 0);
}

Mesh decal_on(const PlacedMesh& rest, const Mesh& posed, const DecalPlace& place, double lift) {
  Mesh decal{.origin = posed.origin};
  const Mat3 linear(rest.to_object);
  const double mirror = glm::determinant(linear) < 0 ? -1 : 1;
  lift /= std::max({glm::length(linear[0]), glm::length(linear[1]), glm::length(linear[2]), 1e-300});
  const Cylinder* cylinder = std::get_if<Cylinder>(&place);
  std::vector<DecalCorner> outline, scratch;
  for (std::uint32_t triangle = 0; triangle < rest.mesh->triangles.size(); ++triangle) {
    const std::array<Vec3, 3> corners = corners_in_object(rest, rest.mesh->triangles[triangle]);
    const Vec3 normal = mirror * unit_or_zero(glm::cross(corners[1] - corners[0], corners[2] - corners[0]));
    const auto uvs = std::visit([&](const auto& own) { return uvs_in(own, corners, normal); }, place);
    // A triangle behind a cylinder may hold both ends of the texture.
    for (int turn = -1; uvs && turn <= 1; ++turn) {
      if (turn != 0 && cylinder == nullptr) continue;
      const Vec2 shift(turn == 0 ? 0 : turn * 360 / cylinder->angle, 0);
      outline = {
          {(*uvs)[0] + shift, {1, 0, 0}}, {(*uvs)[1] + shift, {0, 1, 0}}, {(*uvs)[2] + shift, {0, 0, 1}}};
      clip_to_texture(outline, scratch);
      if (outline.size() >= 3) add_piece(posed, triangle, outline, lift, decal);
    }
  }
  measure_mesh(decal);
  return decal;
}

}  // namespace tessera
