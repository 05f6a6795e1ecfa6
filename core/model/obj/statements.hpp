#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/text_file.hpp"

namespace tessera::obj {

/// The uv or normal indices of a chunk's corners. In large files they mostly follow from the position
/// indices, so they are stored only once one does not.
struct SideIndices {
  /// If so, a corner's index is implied to equal its position's. Otherwise it is implied to be `kNoIndex`.
  bool file_has_any = false;
  std::vector<std::uint32_t> stored;

  std::uint32_t implied(std::uint32_t position) const { return file_has_any ? position : kNoIndex; }
  std::uint32_t at(std::size_t corner, std::uint32_t position) const {
    return stored.empty() ? implied(position) : stored[corner];
  }
};

/// How many of each kind of element there are, or come before some place.
struct ElementCounts {
  std::size_t faces = 0;
  std::size_t lines = 0;
  std::size_t points = 0;
};

struct MaterialChange {
  ElementCounts after;
  std::string name;
};

/// An `o` or a `g` statement.
struct NameChange {
  std::size_t faces_before = 0;
  bool is_object = false;
  std::string name;
};

/// What the statements in one stretch of the file say. Indices count from 0 in the whole file, and are in
/// range.
struct Chunk {
  std::vector<std::uint32_t> corners;
  SideIndices uvs;
  SideIndices normals;
  std::size_t faces = 0;
  /// Empty if every face is a triangle.
  std::vector<std::uint32_t> face_sizes;
  std::vector<Segment> lines;
  std::vector<std::uint32_t> points;

  std::vector<MaterialChange> materials;
  std::vector<NameChange> names;
  /// Each group with the number of the chunk's faces before it.
  std::vector<std::pair<std::size_t, SmoothingGroup>> groups;
  std::vector<std::string> libraries;
  /// The first keyword that means something Tessera cannot draw.
  std::string_view unknown;
  /// Positions that are left out, which only a file without faces may have.
  std::vector<std::uint32_t> nan_points;
  bool has_nan_uvs = false;
  bool has_nan_normals = false;

  std::size_t first_position = 0;
  /// As written, for the chunk's positions up to the last that has one.
  std::vector<Float4> colors;
  Box bounds;
};

struct Statements {
  /// The file's positions, uvs and normals are three separate lists. The nth of each is kept in the nth
  /// vertex, which already is the mesh's vertex if the faces use one index for all three.
  std::vector<Vertex> lists;
  std::size_t positions = 0;
  Vec3 origin{0};
  std::vector<Chunk> chunks;
};

/// Reads the chunks in parallel.
Statements read_statements(const TextFile& file);

}  // namespace tessera::obj
