#include "core/mesh/mesh_steps.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/image/color.hpp"
#include "core/math/polygon.hpp"

namespace tessera {
namespace {

void split_polygons(Mesh& mesh) {
  Polygons& polygons = mesh.polygons;
  const std::size_t faces = polygons.starts.size() - 1;
  resize_large(mesh.triangles, polygons.corners.size() - 2 * faces);
  resize_large(polygons.face_of_triangle, mesh.triangles.size());
  for_chunks(faces, [&](std::size_t begin, std::size_t end) {
    std::vector<Vec3> outline;
    for (std::size_t face = begin; face < end; ++face) {
      const std::uint32_t start = polygons.starts[face];
      const auto corners = std::span(polygons.corners).subspan(start, polygons.starts[face + 1] - start);
      outline.resize(corners.size());
      for (std::size_t i = 0; i < corners.size(); ++i) outline[i] = mesh.vertices[corners[i]].position;

      const std::size_t first = start - 2 * face;
      const auto triangles = std::span(mesh.triangles).subspan(first, corners.size() - 2);
      triangulate(outline, triangles);
      for (Triangle& triangle : triangles) {
        for (std::uint32_t& corner : triangle) corner = corners[corner];
      }
      std::fill_n(&polygons.face_of_triangle[first], triangles.size(), static_cast<std::uint32_t>(face));
    }
  });
  if (mesh.triangles.size() == faces) polygons = {};
}

bool in_unit_square(Float2 uv) { return uv.x >= 0 && uv.x <= 1 && uv.y >= 0 && uv.y <= 1; }

}  // namespace

Vec3 origin_for(const Box& box, double sizes_away) {
  if (box.empty()) return Vec3{0};
  const Vec3 centre = to_floats(box.centre());
  const double size = std::max({box.size().x, box.size().y, box.size().z});
  const double distance = std::max({std::abs(centre.x), std::abs(centre.y), std::abs(centre.z)});
  if (distance <= sizes_away * size) return Vec3{0};
  // A multiple of a power of two is subtracted without rounding, and is often a neighbouring mesh's origin
  // too.
  const double step = std::ldexp(1.0, std::ilogb(std::max({size, distance * 0x1p-40, 1e-100})));
  return glm::floor(glm::clamp(box.centre(), -kLargestCoordinate, kLargestCoordinate) / step + 0.5) * step;
}

void finish_mesh(Mesh& mesh, Crease crease, std::span<const SmoothingGroup> groups) {
  const auto lacks_normal = [](const Vertex& vertex) { return vertex.normal == Float3{0}; };
  if (std::any_of(mesh.vertices.begin(), mesh.vertices.end(), lacks_normal)) {
    add_missing_normals(mesh, crease, groups);
  }
  if (!mesh.polygons.starts.empty()) split_polygons(mesh);
  measure_mesh(mesh);
}

void measure_mesh(Mesh& mesh) {
  Float3 low{std::numeric_limits<float>::infinity()};
  Float3 high = -low;
  bool bounded = std::all_of(mesh.second_uvs.begin(), mesh.second_uvs.end(), in_unit_square);
  for (const Vertex& vertex : mesh.vertices) {
    low = glm::min(low, vertex.position);
    high = glm::max(high, vertex.position);
    bounded = bounded && in_unit_square(vertex.uv);
  }
  mesh.bounds = {mesh.origin + Vec3(low), mesh.origin + Vec3(high)};
  mesh.uvs_in_unit_square = bounded;
  mesh.has_translucent_colors =
      std::any_of(mesh.colors.begin(), mesh.colors.end(), [](Float4 color) { return color.a < 1; });
}

void decode_vertex_colors(std::vector<Float4>& colors) {
  Float4 most{0};
  for (const Float4& color : colors) most = glm::max(most, color);
  const Vec4 full{Vec3(std::max({most.r, most.g, most.b}) >= 2 ? 255 : 1), most.a >= 2 ? 255 : 1};
  for_chunks(colors.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      for (int channel = 0; channel < 4; ++channel) {
        // Scanners often write an alpha of zero throughout, and mean nothing by it.
        const bool unstated = colors[i][channel] < 0 || (channel == 3 && most.a == 0);
        const double value = unstated ? 1 : std::min(colors[i][channel] / full[channel], 1.0);
        const auto level = static_cast<std::uint8_t>(std::lround(value * 255));
        const bool is_level = std::abs(value * 255 - level) < 1e-3;
        colors[i][channel] = channel == 3 ? value : is_level ? byte_to_linear(level) : srgb_to_linear(value);
      }
    }
  });
}

std::uint32_t copy_vertex(const Mesh& from, std::uint32_t index, Mesh& to) {
  to.vertices.push_back(from.vertices[index]);
  if (!from.colors.empty()) to.colors.push_back(from.colors[index]);
  if (!from.second_uvs.empty()) to.second_uvs.push_back(from.second_uvs[index]);
  if (!from.tangents.empty()) to.tangents.push_back(from.tangents[index]);
  return static_cast<std::uint32_t>(to.vertices.size() - 1);
}

Mesh piece_of(const Mesh& whole, std::span<const std::uint32_t> triangles, std::span<const Segment> lines) {
  Mesh piece;
  piece.origin = whole.origin;
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  const auto take = [&](std::uint32_t vertex) {
    const auto [entry, fresh] = numbers.try_emplace(vertex);
    if (fresh) entry->second = copy_vertex(whole, vertex, piece);
    return entry->second;
  };
  const Polygons& from = whole.polygons;
  Polygons& to = piece.polygons;
  if (!from.starts.empty()) to.starts.push_back(0);
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    const Triangle& corners = whole.triangles[triangles[i]];
    piece.triangles.push_back({take(corners[0]), take(corners[1]), take(corners[2])});
    if (from.starts.empty()) continue;
    const std::uint32_t face = face_of(whole, triangles[i]);
    if (i == 0 || face != face_of(whole, triangles[i - 1])) {
      for (std::uint32_t c = from.starts[face]; c < from.starts[face + 1]; ++c)
        to.corners.push_back(take(from.corners[c]));
      to.starts.push_back(to.corners.size());
    }
    to.face_of_triangle.push_back(to.starts.size() - 2);
  }
  for (const Segment& line : lines) piece.lines.push_back({take(line[0]), take(line[1])});
  measure_mesh(piece);
  return piece;
}

}  // namespace tessera
