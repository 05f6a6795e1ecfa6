#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/mesh/doubled_faces.hpp"
#include "core/model/clouds.hpp"
#include "core/model/obj/geometry.hpp"
#include "core/model/obj/mtl.hpp"
#include "core/model/readers.hpp"

namespace tessera {
namespace obj {
namespace {

/// The materials in the order of their first use, with the elements of each. No material has the empty name.
struct MaterialUses {
  std::vector<std::string> names;
  std::vector<std::vector<ElementRange>> ranges;
};

MaterialUses material_uses(const std::vector<Chunk>& chunks, const Mesh& whole) {
  MaterialUses uses;
  std::map<std::string, std::size_t> numbers;
  MaterialChange current;
  const auto change_to = [&](MaterialChange next) {
    const ElementRange range{current.after, next.after};
    if (range.end.faces > range.begin.faces || range.end.lines > range.begin.lines ||
        range.end.points > range.begin.points) {
      const auto [entry, is_new] = numbers.emplace(current.name, numbers.size());
      if (is_new) uses.names.push_back(current.name);
      uses.ranges.resize(numbers.size());
      uses.ranges[entry->second].push_back(range);
    }
    current = std::move(next);
  };
  ElementCounts before;
  const auto in_file = [&](const ElementCounts& in_chunk) {
    return ElementCounts{before.faces + in_chunk.faces, before.lines + in_chunk.lines,
                         before.points + in_chunk.points};
  };
  for (const Chunk& chunk : chunks) {
    for (const MaterialChange& change : chunk.materials) change_to({in_file(change.after), change.name});
    before = in_file({chunk.faces, chunk.lines.size(), chunk.points.size()});
  }
  change_to({{before.faces, whole.lines.size(), whole.points.size()}, ""});
  return uses;
}

/// Moves the doubled faces of each material to a further part, so that only the side that faces the eye need
/// be drawn. Returns the use that each further part came from.
std::vector<std::size_t> set_doubled_faces_apart(const std::vector<bool>& doubled, MaterialUses& uses) {
  std::vector<std::size_t> sources;
  for (std::size_t use = 0; use < uses.names.size() && !doubled.empty(); ++use) {
    std::array<std::vector<ElementRange>, 2> sorted;
    for (const ElementRange& range : uses.ranges[use]) {
      if (range.end.lines > range.begin.lines || range.end.points > range.begin.points)
        sorted[0].push_back({range.begin, {range.begin.faces, range.end.lines, range.end.points}});
      for (std::size_t face = range.begin.faces; face < range.end.faces; ++face)
        sorted[doubled[face] ? 1 : 0].push_back({{face}, {face + 1}});
    }
    if (sorted[1].empty()) continue;
    uses.ranges[use] = std::move(sorted[0]);
    uses.ranges.push_back(std::move(sorted[1]));
    sources.push_back(use);
  }
  return sources;
}

/// Each group within each object is a part. A group that is named again goes on.
void label_faces(const std::vector<Chunk>& chunks, Mesh& whole, Model& model) {
  std::map<std::pair<std::string, std::string>, std::uint32_t> labels;
  std::map<std::string, std::size_t> objects;
  std::vector<std::pair<std::size_t, std::uint32_t>> run_ends;
  std::string object;
  std::string group;
  const auto end_run = [&](std::size_t faces) {
    if (faces == (run_ends.empty() ? 0 : run_ends.back().first)) return;
    const auto [entry, fresh] = labels.try_emplace({object, group});
    const bool is_nested = !object.empty() && !group.empty();
    if (is_nested && objects.emplace(object, model.names.size()).second) model.names.push_back({object});
    if (fresh)
      entry->second = model.add_label(
          {group.empty() ? object : group, is_nested ? std::optional(objects[object]) : std::nullopt});
    run_ends.emplace_back(faces, entry->second);
  };
  std::size_t faces = 0;
  for (const Chunk& chunk : chunks) {
    for (const NameChange& change : chunk.names) {
      end_run(faces + change.faces_before);
      if (change.is_object) object = change.name;
      group = change.is_object ? "" : change.name;
    }
    faces += chunk.faces;
  }
  end_run(faces);
  if (model.labels.size() < 2) return;
  const std::vector<std::uint32_t>& starts = whole.polygons.starts;
  for (const auto& [end, label] : run_ends)
    whole.labels.resize(starts.empty() ? end : starts[end] - 2 * end, label);
}

Statements read_checked_statements(const std::filesystem::path& path, Assets& assets) {
  const TextFile file{path, as_plain_text(assets.read(path))};
  Statements statements = read_statements(file);
  std::uint64_t triangles = 0;
  bool warned = statements.positions == 0;
  for (const Chunk& chunk : statements.chunks) {
    triangles += chunk.corners.size() - 2 * chunk.faces;
    if (!chunk.nan_points.empty()) warn_of_nan(assets.warnings(), path, "points");
    if (chunk.has_nan_uvs) warn_of_nan(assets.warnings(), path, "uvs");
    if (chunk.has_nan_normals) warn_of_nan(assets.warnings(), path, "normals");
    if (chunk.unknown.empty() || std::exchange(warned, true)) continue;
    assets.warnings().add(file.place(chunk.unknown.data()),
                          fmt::format("skipping the unsupported statement {}", in_quotes(chunk.unknown)));
  }
  check_model_count(path, triangles, limits::kTriangles, "triangles");
  return statements;
}

}  // namespace
}  // namespace obj

Model read_obj(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  obj::Statements statements = obj::read_checked_statements(path, assets);
  Mesh whole = obj::join_chunks(statements, options.crease);
  obj::MaterialUses uses = obj::material_uses(statements.chunks, whole);
  check_model_count(path, uses.names.size(), limits::kInstances, "materials");

  obj::MaterialLibrary library(path, assets);
  for (const obj::Chunk& chunk : statements.chunks) {
    for (const std::string& names : chunk.libraries) library.add_files(names);
  }
  const auto names_none = [](const obj::Chunk& chunk) { return chunk.materials.empty(); };
  if (!uses.names.empty() && std::ranges::all_of(statements.chunks, names_none))
    uses.names[0] = library.only_name();
  std::vector<std::optional<Material>> materials = library.materials(uses.names);
  // With one material, both sides look alike.
  if (uses.names.size() > 1) {
    for (const std::size_t use : obj::set_doubled_faces_apart(find_doubled_faces(whole), uses)) {
      Material front = materials[use].value_or(plain_model_material(!whole.colors.empty()));
      front.cull = Cull::kBack;
      materials.emplace_back(std::move(front));
      uses.names.push_back(uses.names[use]);
    }
  }
  Model model;
  obj::label_faces(statements.chunks, whole, model);
  check_model_count(path, model.labels.size(), limits::kInstances, "groups");
  std::vector<Mesh> meshes = obj::split_mesh(std::move(whole), uses.ranges);

  for (std::size_t i = 0; i < meshes.size(); ++i) {
    if (meshes[i].vertices.empty()) continue;
    find_bulk(meshes[i]);
    model.rest.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(meshes[i]))});
    if (!materials[i]) continue;
    model.rest.parts.back().material = model.materials.size();
    model.materials.push_back({uses.names[i], std::move(*materials[i])});
  }
  return model;
}

}  // namespace tessera
