#include "core/render/mesh_edges.hpp"

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/math/elementary.hpp"
#include "core/math/numbering.hpp"
#include "core/math/transform.hpp"
#include "core/world/half_edges.hpp"

namespace tessera {

MeshEdges::MeshEdges(const Mesh& mesh) : mesh_(mesh), edges_(chunk_count(mesh.triangles.size())) {
  const std::vector<std::uint32_t> places = places_of(mesh.vertices);
  Buffer<Segment> buffer(3 * mesh.triangles.size());
  const std::span<Segment> sides(buffer.data(), buffer.size());
  resize_large(normals_, mesh.triangles.size());
  for_chunks(mesh.triangles.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Triangle& corners = mesh.triangles[i];
      const auto at = [&](int k) { return Vec3(mesh.vertices[corners[k]].position); };
      normals_[i] = unit_or_zero(glm::cross(at(1) - at(0), at(2) - at(0)));
      for (int k = 0; k < 3; ++k) sides[3 * i + k] = {places[corners[k]], places[corners[(k + 1) % 3]]};
    }
  });
  const std::vector<std::uint32_t> links = link_half_edges(sides, places.size());
  for_chunks(mesh.triangles.size(), [&](std::size_t begin, std::size_t end) {
    for (auto side = static_cast<std::uint32_t>(3 * begin); side < 3 * end; ++side) {
      if (const std::optional<Edge> edge = edge_at(side, sides, links))
        edges_[begin / kChunkItems].push_back(*edge);
    }
  });
}

/// Nothing if the edge is within a flat face, or another side stands for it.
std::optional<MeshEdges::Edge> MeshEdges::edge_at(std::uint32_t side, std::span<const Segment> sides,
                                                  std::span<const std::uint32_t> links) const {
  constexpr int kMostFaces = 8;
  const auto apex = [&](std::uint32_t of) { return sides[of / 3 * 3 + (of + 2) % 3][0]; };
  if (normals_[side / 3] == Float3(0)) return {};
  std::uint32_t partner = side;
  bool meets_sliver = false;
  int faces = 0;
  for (std::uint32_t other = links[side]; other != side && ++faces < kMostFaces; other = links[other]) {
    if (normals_[other / 3] == Float3(0)) {
      // It mends a T-junction, unless two of its corners are one.
      meets_sliver |= apex(other) != sides[side][0] && apex(other) != sides[side][1];
      continue;
    }
    if (other < side) return {};
    // A face that is written twice is one face.
    if (apex(other) == apex(side) || (partner != side && apex(other) == apex(partner))) continue;
    if (partner != side) return Edge{{side, other}, -1, false};
    partner = other;
  }
  if (partner == side) return meets_sliver ? std::nullopt : std::optional(Edge{{side, side}, -1, false});
  const bool is_twisted = sides[side] == sides[partner];
  const float cosine = glm::dot(normals_[side / 3], normals_[partner / 3]) * (is_twisted ? -1.0F : 1.0F);
  if (normals_[side / 3] == normals_[partner / 3] * (is_twisted ? -1.0F : 1.0F)) return {};
  // The diagonal of a warped polygon can be a silhouette, but is no crease.
  const std::vector<std::uint32_t>& face_of = mesh_.polygons.face_of_triangle;
  const bool is_diagonal = !face_of.empty() && face_of[side / 3] == face_of[partner / 3];
  return Edge{{side, partner}, is_diagonal ? 1 : cosine, is_twisted};
}

OutlineEdges MeshEdges::outline(Vec4 eye, double crease, bool keeps_front) const {
  // The margins keep rounding from choosing among edges that bend by exactly `crease`, or by nothing.
  const double sharp = std::min(exact::cos_degrees(crease) + 1e-6, 1 - 2e-6);
  std::vector<std::uint8_t> is_front(mesh_.triangles.size());
  for_chunks(is_front.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Vec3 to_eye = Vec3(eye) - eye.w * Vec3(mesh_.vertices[mesh_.triangles[i][0]].position);
      // A wall that is seen edge-on is turned away as a whole, however its triangles are rounded.
      const double facing = glm::dot(Vec3(normals_[i]), to_eye);
      is_front[i] = facing > 0 && facing * facing > 1e-10 * glm::dot(to_eye, to_eye) ? 1 : 0;
    }
  });
  OutlineEdges found;
  const auto corner_at = [&](std::uint32_t side, int k) {
    return mesh_.vertices[mesh_.triangles[side / 3][(side + k) % 3]].position;
  };
  for (const std::vector<Edge>& chunk : edges_) {
    for (const Edge& edge : chunk) {
      const bool first = is_front[edge.sides[0] / 3] != 0;
      const bool second = is_front[edge.sides[1] / 3] != 0;
      if (edge.cosine >= sharp && (first != second) == edge.is_twisted) continue;
      const std::uint32_t side = edge.sides[first == keeps_front ? 0 : 1];
      const Triangle& corners = mesh_.triangles[side / 3];
      found.lines.push_back({corners[side % 3], corners[(side + 1) % 3], corners[(side + 2) % 3]});
      found.is_concave.push_back(edge.sides[0] != edge.sides[1] &&
                                 glm::dot(normals_[edge.sides[0] / 3],
                                          corner_at(edge.sides[1], 2) - corner_at(edge.sides[0], 0)) > 0);
    }
  }
  return found;
}

}  // namespace tessera
