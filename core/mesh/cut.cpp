#include "core/mesh/cut.hpp"

#include <algorithm>

#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"

namespace tessera {
namespace {

class MeshCutter {
 public:
  MeshCutter(const Mesh& whole, const HalfSpace& removed)
      : whole_(whole), numbers_(whole.vertices.size(), kNoIndex) {
    heights_.reserve(whole.vertices.size());
    for (std::uint32_t i = 0; i < whole.vertices.size(); ++i)
      heights_.push_back(removed.height_of(position(i)));
  }

  CutMesh cut() {
    Mesh& mesh = cut_.mesh;
    mesh.origin = whole_.origin;
    if (!whole_.polygons.starts.empty()) mesh.polygons.starts.push_back(0);
    for (std::uint32_t first = 0, end = 0; first < whole_.triangles.size(); first = end) {
      while (end < whole_.triangles.size() && face_of(whole_, end) == face_of(whole_, first)) ++end;
      add_face(first, end);
    }
    for (const auto [from, to] : whole_.lines) {
      if (is_kept(from) || is_kept(to))
        mesh.lines.push_back(
            {is_kept(from) ? keep(from) : crossing(to, from), is_kept(to) ? keep(to) : crossing(from, to)});
    }
    for (const std::uint32_t point : whole_.points) {
      if (is_kept(point)) mesh.points.push_back(keep(point));
    }
    if (mesh.polygons.starts.size() == mesh.triangles.size() + 1) mesh.polygons = {};
    measure_mesh(mesh);
    // Textures then wrap as they did on the whole.
    mesh.uvs_in_unit_square = whole_.uvs_in_unit_square;
    return std::move(cut_);
  }

 private:
  Vec3 position(std::uint32_t vertex) const { return whole_.origin + Vec3(whole_.vertices[vertex].position); }
  bool is_kept(std::uint32_t vertex) const { return heights_[vertex] < 0; }

  std::uint32_t keep(std::uint32_t vertex) {
    if (numbers_[vertex] == kNoIndex) numbers_[vertex] = copy_vertex(whole_, vertex, cut_.mesh);
    return numbers_[vertex];
  }

  /// Always measured from the removed end, so that both sides of an edge get the very same point.
  double share_of(std::uint32_t kept, std::uint32_t gone) const {
    return heights_[gone] / (heights_[gone] - heights_[kept]);
  }
  Vec3 crossing_point(std::uint32_t kept, std::uint32_t gone) const {
    return position(gone) + share_of(kept, gone) * (position(kept) - position(gone));
  }

  std::uint32_t crossing(std::uint32_t kept, std::uint32_t gone) {
    if (heights_[gone] == 0) return keep(gone);
    Mesh& mesh = cut_.mesh;
    const std::uint32_t made = copy_vertex(whole_, gone, mesh);
    const auto share = static_cast<float>(share_of(kept, gone));
    const auto blend = [&](auto& value, auto other) { value += share * (other - value); };
    Vertex& vertex = mesh.vertices[made];
    vertex.position = crossing_point(kept, gone) - mesh.origin;
    blend(vertex.uv, whole_.vertices[kept].uv);
    blend(vertex.normal, whole_.vertices[kept].normal);
    vertex.normal =
        glm::length(vertex.normal) > 1e-6F ? glm::normalize(vertex.normal) : whole_.vertices[kept].normal;
    if (!mesh.colors.empty()) blend(mesh.colors[made], whole_.colors[kept]);
    if (!mesh.second_uvs.empty()) blend(mesh.second_uvs[made], whole_.second_uvs[kept]);
    if (!mesh.tangents.empty()) {
      blend(mesh.tangents[made], whole_.tangents[kept]);
      mesh.tangents[made].w = whole_.tangents[kept].w;
    }
    return made;
  }

  void add_triangle(std::uint32_t source, Triangle corners) {
    Mesh& mesh = cut_.mesh;
    mesh.triangles.push_back(corners);
    if (!whole_.labels.empty()) mesh.labels.push_back(whole_.labels[source]);
    if (!mesh.polygons.starts.empty())
      mesh.polygons.face_of_triangle.push_back(mesh.polygons.starts.size() - 1);
  }

  /// A polygon stays one if it is whole.
  void add_face(std::uint32_t first, std::uint32_t end) {
    const Polygons& from = whole_.polygons;
    const std::uint32_t face = face_of(whole_, first);
    const std::span<const std::uint32_t> corners =
        from.starts.empty()
            ? whole_.triangles[first]
            : std::span(from.corners).subspan(from.starts[face], from.starts[face + 1] - from.starts[face]);
    if (!std::ranges::all_of(corners, [&](std::uint32_t corner) { return is_kept(corner); })) {
      for (std::uint32_t triangle = first; triangle < end; ++triangle) cut_triangle(triangle);
      return;
    }
    for (std::uint32_t triangle = first; triangle < end; ++triangle) {
      const auto [a, b, c] = whole_.triangles[triangle];
      add_triangle(triangle, {keep(a), keep(b), keep(c)});
    }
    if (from.starts.empty()) return;
    Polygons& to = cut_.mesh.polygons;
    for (const std::uint32_t corner : corners) to.corners.push_back(keep(corner));
    to.starts.push_back(to.corners.size());
  }

  void cut_triangle(std::uint32_t triangle) {
    const Triangle& corners = whole_.triangles[triangle];
    std::array<std::uint32_t, 4> outline{};
    std::size_t count = 0;
    const auto add_corner = [&](std::uint32_t vertex) {
      if (count == 0 || outline[count - 1] != vertex) outline[count++] = vertex;
    };
    Rim rim{triangle, Vec3(0), Vec3(0), Float4(1)};
    for (int k = 0; k < 3; ++k) {
      const std::uint32_t a = corners[k], b = corners[(k + 1) % 3];
      if (is_kept(a)) add_corner(keep(a));
      if (is_kept(a) == is_kept(b)) continue;
      const auto [kept, gone] = is_kept(a) ? std::pair(a, b) : std::pair(b, a);
      add_corner(crossing(kept, gone));
      (is_kept(a) ? rim.to : rim.from) = crossing_point(kept, gone);
      if (!whole_.colors.empty()) rim.color = cut_.mesh.colors[outline[count - 1]];
    }
    if (count == 4 && outline[3] == outline[0]) --count;
    if (rim.from != rim.to) cut_.rims.push_back(rim);
    if (count < 3) return;
    for (std::size_t k = 2; k < count; ++k) add_triangle(triangle, {outline[0], outline[k - 1], outline[k]});
    Polygons& polygons = cut_.mesh.polygons;
    if (polygons.starts.empty()) return;
    std::copy_n(outline.begin(), count, std::back_inserter(polygons.corners));
    polygons.starts.push_back(polygons.corners.size());
  }

  const Mesh& whole_;
  std::vector<double> heights_;
  std::vector<std::uint32_t> numbers_;
  CutMesh cut_;
};

}  // namespace

CutMesh cut_mesh(const Mesh& whole, const HalfSpace& removed) { return MeshCutter(whole, removed).cut(); }

}  // namespace tessera
