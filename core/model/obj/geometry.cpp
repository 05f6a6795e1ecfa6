#include "core/model/obj/geometry.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"

namespace tessera::obj {
namespace {

std::vector<Float4> gather_colors(const Statements& statements) {
  std::vector<Float4> colors;
  for (const Chunk& chunk : statements.chunks) {
    if (chunk.colors.empty()) continue;
    colors.resize(statements.positions, Float4{-1});
    std::copy(chunk.colors.begin(), chunk.colors.end(), &colors[chunk.first_position]);
  }
  decode_vertex_colors(colors);
  return colors;
}

/// Makes a vertex for each mix of position, uv and normal, and points the corners at them. A position's first
/// mix keeps that position's index, so only the others need looking up.
void mix_vertices(Statements& statements, Mesh& mesh) {
  using Mix = Numbering<3>::Key;
  std::vector<Mix> mixes;
  reserve_large(mixes, statements.positions);
  mixes.assign(statements.positions, Mix{kNoIndex, kNoIndex, kNoIndex});
  Numbering<3> later_mixes(statements.positions / 8);
  for (Chunk& chunk : statements.chunks) {
    for (std::size_t i = 0; i < chunk.corners.size(); ++i) {
      const std::uint32_t position = chunk.corners[i];
      const Mix mix{position, chunk.uvs.at(i, position), chunk.normals.at(i, position)};
      Mix& first = mixes[position];
      if (first[0] == kNoIndex) first = mix;
      if (first[1] == mix[1] && first[2] == mix[2]) continue;
      chunk.corners[i] = statements.positions + later_mixes.number_of(mix);
    }
    chunk.uvs = chunk.normals = {};
  }

  const std::vector<Vertex> lists = std::move(statements.lists);
  resize_large(mesh.vertices, mixes.size() + later_mixes.keys().size());
  if (!mesh.colors.empty()) mesh.colors.resize(mesh.vertices.size());
  for_chunks(mesh.vertices.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const bool later = i >= mixes.size();
      const Mix& mix = later ? later_mixes.keys()[i - mixes.size()] : mixes[i];
      mesh.vertices[i] = {lists[later ? mix[0] : i].position,
                          mix[2] == kNoIndex ? Float3{0} : lists[mix[2]].normal,
                          mix[1] == kNoIndex ? Float2{0} : lists[mix[1]].uv};
      if (later && !mesh.colors.empty()) mesh.colors[i] = mesh.colors[mix[0]];
    }
  });
}

void gather_faces(std::vector<Chunk>& chunks, Mesh& mesh) {
  std::vector<std::size_t> firsts{0};
  for (const Chunk& chunk : chunks) firsts.push_back(firsts.back() + chunk.corners.size());
  if (std::all_of(chunks.begin(), chunks.end(),
                  [](const Chunk& chunk) { return chunk.face_sizes.empty(); })) {
    resize_large(mesh.triangles, firsts.back() / 3);
    run_jobs(chunks.size(), [&](std::size_t i) {
      const std::vector<std::uint32_t> corners = std::move(chunks[i].corners);
      if (!corners.empty()) std::memcpy(&mesh.triangles[firsts[i] / 3], corners.data(), 4 * corners.size());
    });
    return;
  }
  Polygons& polygons = mesh.polygons;
  reserve_large(polygons.corners, firsts.back());
  polygons.starts = {0};
  for (Chunk& chunk : chunks) {
    const std::vector<std::uint32_t> corners = std::move(chunk.corners);
    polygons.corners.insert(polygons.corners.end(), corners.begin(), corners.end());
    chunk.face_sizes.resize(chunk.faces, 3);
    for (const std::uint32_t size : chunk.face_sizes)
      polygons.starts.push_back(polygons.starts.back() + size);
  }
}

/// Empty if the file has none.
std::vector<SmoothingGroup> gather_groups(const std::vector<Chunk>& chunks) {
  std::vector<SmoothingGroup> groups;
  SmoothingGroup current = kSmoothByCrease;
  std::size_t faces = 0;
  for (const Chunk& chunk : chunks) {
    for (const auto& [faces_before, group] : chunk.groups) {
      groups.resize(faces + faces_before, std::exchange(current, group));
    }
    faces += chunk.faces;
  }
  if (current != kSmoothByCrease) groups.resize(faces, current);
  return groups;
}

/// Calls `visit` with each vertex index that the mesh's elements hold.
template <class Visit>
void for_each_index(Mesh& mesh, const Visit& visit) {
  for (std::uint32_t& corner : mesh.polygons.corners) visit(corner);
  for (Triangle& triangle : mesh.triangles) std::for_each(triangle.begin(), triangle.end(), visit);
  for (Segment& line : mesh.lines) std::for_each(line.begin(), line.end(), visit);
  for (std::uint32_t& point : mesh.points) visit(point);
}

bool uses_every_vertex(Mesh& mesh) {
  std::vector<char> used(mesh.vertices.size());
  for_each_index(mesh, [flags = used.data()](std::uint32_t index) { flags[index] = 1; });
  return std::find(used.begin(), used.end(), 0) == used.end();
}

void append_elements(const Mesh& whole, const ElementRange& range, Mesh& part) {
  const auto append = [](const auto& from, std::size_t begin, std::size_t end, auto& to) {
    // Points that were left out may have shortened the list.
    to.insert(to.end(), from.begin() + std::min(begin, from.size()),
              from.begin() + std::min(end, from.size()));
  };
  append(whole.lines, range.begin.lines, range.end.lines, part.lines);
  append(whole.points, range.begin.points, range.end.points, part.points);
  const std::vector<std::uint32_t>& starts = whole.polygons.starts;
  const auto first_triangle = [&](std::size_t face) {
    return starts.empty() ? face : starts[face] - 2 * face;
  };
  append(whole.labels, first_triangle(range.begin.faces), first_triangle(range.end.faces), part.labels);
  if (starts.empty()) return append(whole.triangles, range.begin.faces, range.end.faces, part.triangles);

  Polygons& polygons = part.polygons;
  if (polygons.starts.empty()) polygons.starts = {0};
  for (std::size_t face = range.begin.faces; face < range.end.faces; ++face) {
    append(whole.triangles, starts[face] - 2 * face, starts[face + 1] - 2 * (face + 1), part.triangles);
    append(whole.polygons.corners, starts[face], starts[face + 1], polygons.corners);
    polygons.face_of_triangle.resize(part.triangles.size(), polygons.starts.size() - 1);
    polygons.starts.push_back(polygons.corners.size());
  }
}

}  // namespace

Mesh join_chunks(Statements& statements, Crease crease) {
  std::vector<Chunk>& chunks = statements.chunks;
  Mesh mesh{.origin = statements.origin, .colors = gather_colors(statements)};
  const auto has_own_indices = [](const Chunk& chunk) {
    return !chunk.uvs.stored.empty() || !chunk.normals.stored.empty();
  };
  if (std::any_of(chunks.begin(), chunks.end(), has_own_indices)) {
    mix_vertices(statements, mesh);
  } else {
    mesh.vertices = std::move(statements.lists);
    mesh.vertices.resize(statements.positions);
  }
  gather_faces(chunks, mesh);
  for (const Chunk& chunk : chunks) {
    mesh.lines.insert(mesh.lines.end(), chunk.lines.begin(), chunk.lines.end());
    mesh.points.insert(mesh.points.end(), chunk.points.begin(), chunk.points.end());
  }
  finish_mesh(mesh, crease, gather_groups(chunks));
  if (mesh.triangles.empty() && mesh.lines.empty() && mesh.points.empty()) {
    mesh.points.resize(mesh.vertices.size());
    std::iota(mesh.points.begin(), mesh.points.end(), 0U);
  }
  std::vector<std::uint32_t> left_out;
  for (const Chunk& chunk : chunks)
    left_out.insert(left_out.end(), chunk.nan_points.begin(), chunk.nan_points.end());
  const auto is_left_out = [&](std::uint32_t index) { return std::ranges::binary_search(left_out, index); };
  std::erase_if(mesh.points, is_left_out);
  std::erase_if(mesh.lines, [&](const Segment& line) { return std::ranges::any_of(line, is_left_out); });
  return mesh;
}

std::vector<Mesh> split_mesh(Mesh whole, std::span<const std::vector<ElementRange>> parts) {
  std::vector<Mesh> meshes;
  if (parts.size() == 1 && uses_every_vertex(whole)) {
    meshes.push_back(std::move(whole));
    return meshes;
  }
  std::vector<std::uint32_t> new_index(whole.vertices.size(), kNoIndex);
  for (const std::vector<ElementRange>& ranges : parts) {
    Mesh part{.origin = whole.origin};
    for (const ElementRange& range : ranges) append_elements(whole, range, part);
    if (part.polygons.starts.size() == part.triangles.size() + 1) part.polygons = {};
    std::vector<std::uint32_t> taken;
    for_each_index(part, [&](std::uint32_t& index) {
      if (new_index[index] == kNoIndex) {
        new_index[index] = taken.size();
        taken.push_back(index);
      }
      index = new_index[index];
    });
    part.vertices.reserve(taken.size());
    for (const std::uint32_t index : taken) {
      copy_vertex(whole, index, part);
      new_index[index] = kNoIndex;
    }
    measure_mesh(part);
    meshes.push_back(std::move(part));
  }
  return meshes;
}

}  // namespace tessera::obj
