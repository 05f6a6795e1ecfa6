#include "core/mesh/mesh_builder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/math/polygon.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera {
namespace {

/// Quads that share corners meet exactly only if they share an origin, so they keep zero for longer than
/// meshes.
constexpr double kQuadSizesAway = 512;

void take_faces(const RawMesh& raw, Mesh& mesh) {
  if (raw.face_sizes.empty()) {
    resize_large(mesh.triangles, raw.corners.size() / 3);
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      mesh.triangles[i] = {raw.corners[3 * i], raw.corners[3 * i + 1], raw.corners[3 * i + 2]};
    }
    return;
  }
  Polygons& polygons = mesh.polygons;
  reserve_large(polygons.corners, raw.corners.size());
  polygons.starts.reserve(raw.face_sizes.size() + 1);
  polygons.starts.push_back(0);
  auto first = raw.corners.begin();
  for (const std::uint32_t size : raw.face_sizes) {
    if (size >= 3) {
      polygons.corners.insert(polygons.corners.end(), first, first + size);
      polygons.starts.push_back(static_cast<std::uint32_t>(polygons.corners.size()));
    }
    first += size;
  }
}

/// Of corners that run clockwise from the front.
Float3 clockwise_normal(std::span<const Vec3> corners) {
  const Vec3 normal = unit_or_zero(-area_normal(corners));
  return normal == Vec3{0} ? Vec3{0, 0, 1} : normal;
}

/// Makes a triangle on each side of the point where the edge from corner `first` crosses the opposite edge.
void split_at_crossing(Mesh& mesh, std::uint32_t first) {
  const auto corner = [&](std::uint32_t offset) { return mesh.vertices[(first + offset) % 4]; };
  const Vec3 start = corner(0).position;
  const Vec3 edge = Vec3(corner(1).position) - start;
  const Vec3 gap = Vec3(corner(2).position) - start;
  const Vec3 other_edge = Vec3(corner(3).position) - Vec3(corner(2).position);
  const Vec3 normal = glm::cross(edge, other_edge);
  const auto share_along = [&](Vec3 crossed_edge) {
    const double share = glm::dot(glm::cross(gap, crossed_edge), normal) / glm::dot(normal, normal);
    return std::isfinite(share) ? std::clamp(share, 0.0, 1.0) : 0.5;
  };
  const double s = share_along(other_edge);
  const double t = share_along(edge);
  const Vec2 uv = glm::mix(Vec2(corner(0).uv), Vec2(corner(1).uv), s) +
                  glm::mix(Vec2(corner(2).uv), Vec2(corner(3).uv), t);
  const Vertex crossing{start + (s * edge + gap + t * other_edge) / 2.0, {}, uv / 2.0};

  for (const std::uint32_t offset : {1U, 3U}) {
    const Triangle half{static_cast<std::uint32_t>(mesh.vertices.size()), (first + offset + 1) % 4,
                        (first + offset) % 4};
    mesh.vertices.push_back(crossing);
    const std::array<Vec3, 3> clockwise{crossing.position, corner(offset).position,
                                        corner(offset + 1).position};
    for (const std::uint32_t index : half) mesh.vertices[index].normal = clockwise_normal(clockwise);
    mesh.triangles.push_back(half);
  }
}

}  // namespace

Mesh build_mesh(RawMesh raw, Crease crease) {
  Box box;
  for (const Vec3& position : raw.positions) box.add(position);
  Mesh mesh;
  mesh.origin = origin_for(box);
  resize_large(mesh.vertices, raw.positions.size());
  for_chunks(mesh.vertices.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      mesh.vertices[i] = {to_floats(raw.positions[i] - mesh.origin),
                          raw.normals.empty() ? Vec3{0} : unit_or_zero(raw.normals[i]),
                          raw.uvs.empty() ? Float2{0} : raw.uvs[i]};
    }
  });
  mesh.colors = std::move(raw.colors);
  mesh.second_uvs = std::move(raw.second_uvs);
  mesh.tangents = std::move(raw.tangents);
  mesh.lines = std::move(raw.lines);
  mesh.points = std::move(raw.points);
  take_faces(raw, mesh);
  raw = {};
  finish_mesh(mesh, crease);
  return mesh;
}

Mesh build_quad(const std::array<Vec3, 4>& corners, const std::array<Vec2, 4>& uvs) {
  std::array<Vec3, 4> held;
  Box box;
  for (std::size_t i = 0; i < 4; ++i) {
    box.add(held[i] = glm::clamp(corners[i], -kLargestCoordinate, kLargestCoordinate));
  }
  Mesh mesh;
  mesh.origin = origin_for(box, kQuadSizesAway);
  const Float3 normal = clockwise_normal(held);
  mesh.vertices.resize(4);
  for (std::size_t i = 0; i < 4; ++i) mesh.vertices[i] = {held[i] - mesh.origin, normal, to_floats(uvs[i])};

  const QuadOutline outline = quad_outline(held);
  mesh.is_quad = outline.kind == QuadOutline::Kind::kConvex;
  if (outline.kind == QuadOutline::Kind::kCrossed) {
    split_at_crossing(mesh, outline.corner);
  } else {
    const auto [one, other] = split_quad(outline);
    mesh.triangles = {{one[0], one[2], one[1]}, {other[0], other[2], other[1]}};
    mesh.polygons = {.corners = {0, 3, 2, 1}, .starts = {0, 4}, .face_of_triangle = {0, 0}};
  }
  measure_mesh(mesh);
  return mesh;
}

Mesh with_texture_frame(Mesh mesh, const TextureFrame& frame) {
  // The dual basis: each of these is perpendicular to the other axis, and measures its own axis as 1.
  const Vec3 normal = unit_or_zero(glm::cross(frame.u, frame.v));
  const double area = glm::dot(glm::cross(frame.u, frame.v), normal);
  const Vec3 dual_u = glm::cross(frame.v, normal) / area;
  const Vec3 dual_v = glm::cross(normal, frame.u) / area;
  const auto coordinate = [](double value) {
    // Rounding must not carry a corner out of the unit square, which would make the texture repeat.
    const double inside = std::clamp(value, 0.0, 1.0);
    return std::isnan(value) ? 0 : std::abs(value - inside) < 1e-6 ? inside : value;
  };
  for (Vertex& vertex : mesh.vertices) {
    const Vec3 offset = (mesh.origin - frame.origin) + Vec3(vertex.position);
    vertex.uv = to_floats(Vec2{coordinate(glm::dot(dual_u, offset)), coordinate(glm::dot(dual_v, offset))});
  }
  mesh.second_uvs.clear();
  mesh.tangents.clear();
  measure_mesh(mesh);
  return mesh;
}

}  // namespace tessera
