#include "core/render/mesh_lists.hpp"

#include <algorithm>
#include <tuple>

namespace tessera {
namespace {

void append_edges(const Triangle& triangle, std::vector<Triangle>& edges) {
  const auto [a, b, c] = triangle;
  edges.insert(edges.end(), {{a, b, c}, {b, c, a}, {c, a, b}});
}

/// The sides of the faces, without the diagonals. Each takes its third corner from the triangle beside it.
std::vector<Triangle> face_edges(const Mesh& mesh) {
  std::vector<Triangle> edges;
  const Polygons& polygons = mesh.polygons;
  if (polygons.starts.empty()) {
    for (const Triangle& triangle : mesh.triangles) append_edges(triangle, edges);
    return edges;
  }
  std::vector<Triangle> within;
  for (std::size_t face = 0, triangle = 0; face + 1 < polygons.starts.size(); ++face) {
    within.clear();
    for (; triangle < mesh.triangles.size() && polygons.face_of_triangle[triangle] == face; ++triangle) {
      append_edges(mesh.triangles[triangle], within);
    }
    std::sort(within.begin(), within.end());
    const std::uint32_t start = polygons.starts[face];
    const std::uint32_t end = polygons.starts[face + 1];
    for (std::uint32_t i = start; i < end; ++i) {
      const std::uint32_t from = polygons.corners[i];
      const std::uint32_t to = polygons.corners[i + 1 < end ? i + 1 : start];
      const auto found = std::lower_bound(within.begin(), within.end(), Triangle{from, to, 0});
      const bool has_triangle = found != within.end() && (*found)[0] == from && (*found)[1] == to;
      edges.push_back(has_triangle ? *found : Triangle{from, to, from});
    }
  }
  return edges;
}

/// Faces repeat a position wherever normals or uvs have a seam. Only the first vertex there is listed.
std::vector<Triangle> distinct_vertices(const Mesh& mesh) {
  std::vector<Triangle> vertices(mesh.vertices.size());
  for (std::uint32_t i = 0; i < vertices.size(); ++i) vertices[i] = {i, i, i};
  if (mesh.triangles.empty()) return vertices;
  const auto place = [&mesh](const Triangle& vertex) {
    const Float3 position = mesh.vertices[vertex[0]].position;
    return std::tuple(position.x, position.y, position.z);
  };
  std::stable_sort(vertices.begin(), vertices.end(),
                   [&](const Triangle& a, const Triangle& b) { return place(a) < place(b); });
  const auto coincide = [&](const Triangle& a, const Triangle& b) { return place(a) == place(b); };
  vertices.erase(std::unique(vertices.begin(), vertices.end(), coincide), vertices.end());
  return vertices;
}

std::vector<Triangle> derive(const Mesh& mesh, MeshPart part) {
  if (part == MeshPart::kEdges) return face_edges(mesh);
  if (part == MeshPart::kVertices) return distinct_vertices(mesh);
  std::vector<Triangle> list;
  if (part == MeshPart::kLines) {
    for (const auto [from, to] : mesh.lines) list.push_back({from, to, from});
  } else if (part == MeshPart::kPoints) {
    for (const std::uint32_t point : mesh.points) list.push_back({point, point, point});
  }
  return list;
}

Float3 mean_position(const Mesh& mesh, std::span<const std::uint32_t> corners) {
  Vec3 sum{0};
  for (const std::uint32_t corner : corners) sum += Vec3(mesh.vertices[corner].position);
  return sum / static_cast<double>(corners.size());
}

/// In the order of the part's list.
std::vector<Float3> find_centres(const Mesh& mesh, MeshPart part) {
  const Polygons& polygons = mesh.polygons;
  std::vector<Float3> centres;
  if (part == MeshPart::kLines) {
    for (const Segment& line : mesh.lines) centres.push_back(mean_position(mesh, line));
  } else if (polygons.starts.empty()) {
    for (const Triangle& triangle : mesh.triangles)
      centres.insert(centres.end(), part == MeshPart::kEdges ? 3 : 1, mean_position(mesh, triangle));
  } else {
    std::vector<Float3> of_face;
    for (std::size_t face = 0; face + 1 < polygons.starts.size(); ++face) {
      const std::uint32_t sides = polygons.starts[face + 1] - polygons.starts[face];
      of_face.push_back(
          mean_position(mesh, std::span(polygons.corners).subspan(polygons.starts[face], sides)));
      if (part == MeshPart::kEdges) centres.insert(centres.end(), sides, of_face.back());
    }
    if (part == MeshPart::kEdges) return centres;
    for (const std::uint32_t face : polygons.face_of_triangle) centres.push_back(of_face[face]);
  }
  return centres;
}

}  // namespace

std::vector<Float3> centres_of(const Mesh& mesh, std::span<const Triangle> lines) {
  std::vector<Float3> centres;
  for (const Triangle& line : lines) centres.push_back(mean_position(mesh, line));
  return centres;
}

PrimitiveList::PrimitiveList(const Mesh& mesh, MeshPart part)
    : derived_(derive(mesh, part)),
      primitives_(part == MeshPart::kFaces ? mesh.triangles : derived_),
      clusters_(mesh.vertices, primitives_) {}

const PrimitiveList& MeshLists::list(MeshPart part) const {
  return lists_[static_cast<std::size_t>(part)].get([&] { return PrimitiveList(mesh_, part); });
}

const std::vector<Float3>& MeshLists::centres(MeshPart part) const {
  return centres_.at(static_cast<std::size_t>(part)).get([&] { return find_centres(mesh_, part); });
}

}  // namespace tessera
