#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/clouds.hpp"
#include "core/model/readers.hpp"
#include "core/model/words.hpp"

namespace tessera {
namespace {

/// Geomview's Object File Format: a keyword, three counts, and a row for each vertex and each face.
class OffReader {
 public:
  explicit OffReader(const TextFile& file) : file_(file), lines_(file, file.text()) {}

  RawMesh read(Warnings& warnings) && {
    Words header = next_row("its header");
    const std::string_view keyword = header.peek_word();
    std::string_view options;
    if (const std::size_t at = keyword.find("OFF"); at != std::string_view::npos) {
      options = keyword.substr(0, at);
      if (options.find_first_not_of("STCN") != std::string_view::npos)
        header.fail("only OFF files of three dimensions can be read");
      // ModelNet has no blank before the first count.
      for (const char letter : keyword.substr(0, at + 3)) header.skip(letter);
      if (header.peek_word() == "BINARY") header.fail("only OFF files in text can be read");
      if (!header.more_before_comment()) header = next_row("its counts");
    }
    const std::size_t vertices = take_count(header), faces = take_count(header);
    check_model_count(file_.path, vertices, limits::kVertices, "vertices");
    for (std::size_t i = 0; i < vertices; ++i) add_vertex(next_row("all its vertices"), options);
    decode_vertex_colors(raw_.colors);
    for (std::size_t i = 0; i < faces; ++i) add_face(next_row("all its faces"));
    for (std::uint32_t i = 0; i < vertices && faces == 0; ++i) raw_.points.push_back(i);
    if (!face_colors_.empty()) color_faces();
    if (raw_.corners.size() == 3 * raw_.face_sizes.size()) raw_.face_sizes.clear();
    if (has_skipped_numbers_)
      warnings.add(path_text(file_.path),
                   "skipping numbers that its keyword does not announce, or indices into a colour map");
    if (const std::optional<Words> extra = next_row())
      warnings.add(file_.place(extra->position()), "skipping the rows beyond those that the header counts");
    return std::move(raw_);
  }

 private:
  std::optional<Words> next_row() {
    while (lines_.more()) {
      const std::string_view line = lines_.line();
      if (Words row(file_, line.substr(0, line.find('#'))); row.more()) return row;
    }
    return {};
  }

  Words next_row(std::string_view wanted) {
    const std::optional<Words> row = next_row();
    if (!row) lines_.fail(fmt::format("the file is cut short: it ends before {}", wanted));
    return *row;
  }

  std::size_t take_count(Words& row) const {
    const double count = row.number();
    if (count < 0 || count != std::floor(count)) row.fail(fmt::format("{} is not a count", count));
    if (count > static_cast<double>(file_.text().size()))
      row.fail(fmt::format("the file is too short for a count of {}", count));
    return static_cast<std::size_t>(count);
  }

  static std::vector<float> rest_of(Words& row) {
    std::vector<float> numbers;
    while (row.more() && numbers.size() < 8) numbers.push_back(static_cast<float>(row.number()));
    return numbers;
  }

  /// One number is an index into a colour map that the file does not hold.
  Float4 color_of(std::span<const float> numbers) {
    has_skipped_numbers_ |= !numbers.empty() && numbers.size() < 3;
    if (numbers.size() < 3) return Float4(-1);
    return {numbers[0], numbers[1], numbers[2], numbers.size() > 3 ? numbers[3] : -1};
  }

  void add_vertex(Words row, std::string_view options) {
    const auto has = [&](char option) { return options.find(option) != std::string_view::npos; };
    raw_.positions.push_back(Vec3{row.number(), row.number(), row.number()});
    if (has('N')) raw_.normals.emplace_back(Vec3{row.number(), row.number(), row.number()});
    std::vector<float> rest = rest_of(row);
    if (has('T')) {
      if (rest.size() < 2) row.fail_expecting("two texture coordinates");
      raw_.uvs.emplace_back(rest[rest.size() - 2], 1 - rest.back());
      rest.resize(rest.size() - 2);
    }
    if (has('C')) raw_.colors.push_back(color_of(rest));
    has_skipped_numbers_ |= !has('C') && !rest.empty();
  }

  void add_face(Words row) {
    const std::size_t first = raw_.corners.size(), count = take_count(row);
    for (std::size_t i = 0; i < count; ++i) {
      const double index = row.number();
      if (index < 0 || index >= static_cast<double>(raw_.positions.size()) || index != std::floor(index))
        row.fail(
            fmt::format("vertex index {} is out of range; the file has {}", index, raw_.positions.size()));
      raw_.corners.push_back(static_cast<std::uint32_t>(index));
    }
    if (count < 3) {
      if (count == 1) raw_.points.push_back(raw_.corners.back());
      if (count == 2) raw_.lines.push_back({raw_.corners[first], raw_.corners.back()});
      return raw_.corners.resize(first);
    }
    raw_.face_sizes.push_back(count);
    check_model_count(file_.path, raw_.corners.size() - 2 * raw_.face_sizes.size(), limits::kTriangles,
                      "triangles");
    if (const Float4 color = color_of(rest_of(row)); color.r >= 0) {
      face_colors_.resize(raw_.face_sizes.size() - 1, Float4(-1));
      face_colors_.push_back(color);
    }
  }

  /// Each corner of a coloured face gets a vertex of its own.
  void color_faces() {
    std::vector<Float4> linear = face_colors_;
    decode_vertex_colors(linear);
    raw_.colors.resize(raw_.positions.size(), plain_model_material(false).color);
    auto corner = raw_.corners.begin();
    for (std::size_t face = 0; face < linear.size(); ++face) {
      for (std::uint32_t i = 0; i < raw_.face_sizes[face]; ++i, ++corner) {
        if (face_colors_[face].r < 0) continue;
        const std::uint32_t shared = std::exchange(*corner, raw_.positions.size());
        raw_.positions.push_back(raw_.positions[shared]);
        if (!raw_.normals.empty()) raw_.normals.push_back(raw_.normals[shared]);
        if (!raw_.uvs.empty()) raw_.uvs.push_back(raw_.uvs[shared]);
        raw_.colors.push_back(linear[face]);
      }
    }
  }

  const TextFile& file_;
  Words lines_;
  RawMesh raw_;
  bool has_skipped_numbers_ = false;
  /// Up to the last face that has one. Negative for those that have none.
  std::vector<Float4> face_colors_;
};

}  // namespace

Model read_off(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  const TextFile file{path, as_plain_text(assets.read(path))};
  Mesh mesh = build_mesh(OffReader(file).read(assets.warnings()), options.crease);
  find_bulk(mesh);
  // These are the names that assimp gives.
  Model model{.materials = {{"material", plain_model_material(!mesh.colors.empty())}},
              .names = {{"<OFFRoot>"}}};
  model.add_label({path_text(path.stem()), 0});
  model.rest.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(mesh)), .material = 0});
  return model;
}

}  // namespace tessera
