#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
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

Statements read_checked_statements(const std::filesystem::path& path, Assets& assets) {
  const TextFile file{path, as_plain_text(assets.read(path))};
  Statements statements = read_statements(file);
  std::uint64_t triangles = 0;
  bool warned = statements.positions == 0;
  for (const Chunk& chunk : statements.chunks) {
    triangles += chunk.corners.size() - 2 * chunk.faces;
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
  const obj::MaterialUses uses = obj::material_uses(statements.chunks, whole);
  check_model_count(path, uses.names.size(), limits::kInstances, "materials");

  obj::MaterialLibrary library(path, assets);
  for (const obj::Chunk& chunk : statements.chunks) {
    for (const std::string& names : chunk.libraries) library.add_files(names);
  }
  std::vector<std::optional<Material>> materials = library.materials(uses.names);
  std::vector<Mesh> meshes = obj::split_mesh(std::move(whole), uses.ranges);

  Model model;
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    model.rest.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(meshes[i]))});
    if (!materials[i]) continue;
    model.rest.parts.back().material = model.materials.size();
    model.materials.push_back({uses.names[i], std::move(*materials[i])});
  }
  return model;
}

}  // namespace tessera
