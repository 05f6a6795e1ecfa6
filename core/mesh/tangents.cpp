#include "core/mesh/tangents.hpp"

#include <optional>

#include "core/math/elementary.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera {
namespace {

class TangentMaker {
 public:
  TangentMaker(Mesh& mesh, UvSet set)
      : mesh_(mesh), uses_second_(set == UvSet::kSecond && !mesh.second_uvs.empty()) {
    Numbering<8> alike(mesh.vertices.size());
    for (std::uint32_t i = 0; i < mesh.vertices.size(); ++i) {
      const auto [x, y, z] = position_key(mesh.vertices[i].position);
      const auto normal = position_key(mesh.vertices[i].normal);
      const auto uv = position_key(Float3(uv_of(i), 0));
      uses_.push_back({.welded = alike.number_of({x, y, z, normal[0], normal[1], normal[2], uv[0], uv[1]})});
    }
    sums_.resize(alike.keys().size(), {Vec3(0), Vec3(0)});
  }

  /// `outline` is empty, or the polygon that was split into the triangles.
  void add_face(std::span<Triangle> triangles, std::span<std::uint32_t> outline) {
    double area = 0;
    for (const Triangle& triangle : triangles) area += uv_area(triangle);
    if (area == 0) return;
    // Since v runs down, a face that shows the texture as it is runs clockwise in it.
    const bool mirrors = area > 0;
    for (Triangle& triangle : triangles) {
      add_triangle(triangle, mirrors);
      for (std::uint32_t& corner : triangle) corner = vertex_for(corner, mirrors);
    }
    for (std::uint32_t& corner : outline) corner = vertex_for(corner, mirrors);
  }

  std::vector<Float4> tangents() const {
    std::vector<Float4> tangents;
    tangents.reserve(uses_.size());
    for (const Use& use : uses_) {
      const std::array<Vec3, 2>& sums = sums_[use.welded];
      // A vertex of faces with no area in the texture takes what its neighbours have.
      const bool mirrors = use.mirrors.value_or(sums[0] == Vec3(0));
      tangents.emplace_back(unit_or_zero(sums[mirrors ? 1 : 0]), mirrors ? -1 : 1);
    }
    return tangents;
  }

 private:
  struct Use {
    /// The same for vertices that are alike.
    std::uint32_t welded = 0;
    /// Set by the first face that uses the vertex.
    std::optional<bool> mirrors{};
    /// Its copy for faces of the other kind.
    std::uint32_t twin = kNoIndex;
  };

  Vec2 uv_of(std::uint32_t vertex) const {
    return uses_second_ ? mesh_.second_uvs[vertex] : mesh_.vertices[vertex].uv;
  }

  /// Twice the signed area.
  double uv_area(const Triangle& triangle) const {
    return cross(uv_of(triangle[1]) - uv_of(triangle[0]), uv_of(triangle[2]) - uv_of(triangle[0]));
  }

  /// Each corner gets the way in which u grows, flat to its normal and weighted by its angle.
  void add_triangle(const Triangle& triangle, bool mirrors) {
    const double area = uv_area(triangle);
    if (area == 0) return;
    for (int k = 0; k < 3; ++k) {
      const std::uint32_t corner = triangle[k];
      const std::uint32_t next = triangle[(k + 1) % 3];
      const std::uint32_t last = triangle[(k + 2) % 3];
      const Vec3 normal = mesh_.vertices[corner].normal;
      const auto flat_edge_to = [&](std::uint32_t end) {
        const Vec3 edge = Vec3(mesh_.vertices[end].position) - Vec3(mesh_.vertices[corner].position);
        return edge - normal * glm::dot(normal, edge);
      };
      const Vec3 to_next = flat_edge_to(next);
      const Vec3 to_last = flat_edge_to(last);
      const Vec3 along_u =
          to_next * (uv_of(last).y - uv_of(corner).y) - to_last * (uv_of(next).y - uv_of(corner).y);
      const double angle =
          exact::atan2_degrees(glm::length(glm::cross(to_next, to_last)), glm::dot(to_next, to_last));
      sums_[uses_[corner].welded][mirrors ? 1 : 0] += unit_or_zero(along_u) * (area < 0 ? -angle : angle);
    }
  }

  std::uint32_t vertex_for(std::uint32_t vertex, bool mirrors) {
    if (!uses_[vertex].mirrors) uses_[vertex].mirrors = mirrors;
    if (uses_[vertex].mirrors == mirrors) return vertex;
    if (uses_[vertex].twin == kNoIndex) {
      uses_[vertex].twin = copy_vertex(mesh_, vertex, mesh_);
      uses_.push_back({uses_[vertex].welded, mirrors});
    }
    return uses_[vertex].twin;
  }

  Mesh& mesh_;
  bool uses_second_;
  /// For each vertex.
  std::vector<Use> uses_;
  /// For each welded vertex: from the faces that show the texture as it is, and from those that mirror it.
  std::vector<std::array<Vec3, 2>> sums_;
};

}  // namespace

Mesh with_tangents(Mesh mesh, UvSet set) {
  mesh.tangents.clear();
  TangentMaker maker(mesh, set);
  Polygons& polygons = mesh.polygons;
  if (polygons.starts.empty()) {
    for (Triangle& triangle : mesh.triangles) maker.add_face({&triangle, 1}, {});
  }
  for (std::size_t face = 0, end = 0; face + 1 < polygons.starts.size(); ++face) {
    const std::size_t first = end;
    while (end < mesh.triangles.size() && polygons.face_of_triangle[end] == face) ++end;
    const std::uint32_t start = polygons.starts[face];
    maker.add_face(std::span(mesh.triangles).subspan(first, end - first),
                   std::span(polygons.corners).subspan(start, polygons.starts[face + 1] - start));
  }
  mesh.tangents = maker.tangents();
  return mesh;
}

}  // namespace tessera
