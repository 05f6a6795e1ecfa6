#include "core/model/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <new>
#include <numeric>

#include "core/base/suggest.hpp"
#include "core/base/system/path_text.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/overlays.hpp"
#include "core/model/readers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

constexpr ModelFormat cad_format(std::string_view extension) {
  return {.extension = extension,
          .read = read_cad,
          .is_z_up = true,
          .is_on_request = true,
          .unit = Unit::kMillimetre,
          .is_cad = true};
}

Model read_spz(const std::filesystem::path& path, Assets& /*assets*/, const ModelOptions& /*options*/) {
  refuse_compressed_splats(path);
}

/// It is known only so that the error can say what it is.
constexpr ModelFormat kSpz{.extension = ".spz", .read = read_spz, .is_on_request = true};

constexpr ModelFormat kModelFormats[] = {
    {.extension = ".obj", .read = read_obj},
    {.extension = ".gltf",
     .read = read_gltf,
     .has_crease = false,
     .has_lights_and_variants = true,
     .unit = Unit::kMetre},
    {.extension = ".glb",
     .read = read_gltf,
     .has_crease = false,
     .has_lights_and_variants = true,
     .unit = Unit::kMetre},
    {.extension = ".stl", .read = read_stl, .is_z_up = true},
    {.extension = ".ply", .read = read_ply},
    {.extension = ".3mf",
     .read = read_3mf,
     .is_z_up = true,
     .is_on_request = true,
     .unit = Unit::kMillimetre},
    cad_format(".step"),
    cad_format(".stp"),
    cad_format(".iges"),
    cad_format(".igs"),
    {.extension = ".fbx", .read = read_fbx, .is_on_request = true, .has_own_unit = true},
    {.extension = ".dae", .read = read_by_assimp, .is_on_request = true},
    {.extension = ".3ds", .read = read_by_assimp, .is_on_request = true},
    {.extension = ".off", .read = read_off, .is_on_request = true},
};

bool has_primitives(const ModelPart& part) {
  return !part.mesh->triangles.empty() || !part.mesh->lines.empty() || !part.mesh->points.empty();
}

/// Lines and points go with the first piece.
std::vector<ModelPart> split_by_label(const std::vector<ModelPart>& parts) {
  std::vector<ModelPart> pieces;
  for (const ModelPart& part : parts) {
    const Mesh& mesh = *part.mesh;
    std::map<std::uint32_t, std::vector<std::uint32_t>> triangles;
    for (std::uint32_t i = 0; i < mesh.labels.size(); ++i) triangles[mesh.labels[i]].push_back(i);
    if (triangles.empty()) pieces.push_back(part);
    for (const auto& [label, own] : triangles) {
      const bool is_first = label == triangles.begin()->first;
      Mesh piece = piece_of(mesh, own, is_first ? mesh.lines : std::span<const Segment>());
      for (std::size_t i = 0; i < mesh.points.size() && is_first; ++i)
        piece.points.push_back(copy_vertex(mesh, mesh.points[i], piece));
      measure_mesh(piece);
      // Textures then wrap as they did on the whole.
      piece.uvs_in_unit_square = mesh.uvs_in_unit_square;
      pieces.push_back(
          {std::make_shared<const Mesh>(std::move(piece)), part.to_model, part.material, part.label + label});
    }
  }
  return pieces;
}

}  // namespace

void check_model_count(const std::filesystem::path& path, std::uint64_t count, std::int64_t limit,
                       std::string_view what) {
  if (count > static_cast<std::uint64_t>(limit)) {
    throw Error(path_text(path), fmt::format("the model has {} {}, and the limit is {}", count, what, limit));
  }
}

void refuse_compressed_splats(const std::filesystem::path& path) {
  throw Error(path_text(path),
              "it holds compressed Gaussian splats, which cannot be read; export them as a plain PLY, to see "
              "them as points");
}

const ModelFormat* model_format_of(const std::filesystem::path& path) {
  if (lower_case_extension(path) == kSpz.extension) return &kSpz;
  const auto* found = std::ranges::find(kModelFormats, lower_case_extension(path), &ModelFormat::extension);
  return found == std::end(kModelFormats) ? nullptr : found;
}

bool Model::is_empty() const { return std::ranges::none_of(rest.parts, has_primitives); }

bool is_scalar_named(std::string_view scalar, std::string_view name) {
  return !name.empty() &&
         (same_choice(scalar, name) || (scalar.starts_with('_') && same_choice(scalar.substr(1), name)));
}

std::string model_extensions() {
  std::string list;
  for (const ModelFormat& format : kModelFormats)
    list.append(list.empty() ? "" : ", ").append(format.extension);
  return list;
}

Model read_model(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  const ModelFormat* format = model_format_of(path);
  if (format == nullptr)
    throw Error(path_text(path), "unknown kind of model; the name must end in one of " + model_extensions());
  Model model;
  try {
    model = format->read(path, assets, options);
  } catch (const std::bad_alloc&) {
    throw Error(path_text(path), "out of memory while reading the model");
  }
  if (!options.may_be_empty && model.is_empty()) {
    throw Error(path_text(path), "the model has nothing to draw: no faces, lines or points");
  }
  if (model.labels.empty()) model.add_label({});
  if (model.names.size() == 1 && model.names[0].name.empty()) model.names[0].name = path_text(path.stem());
  if (format->unit) model.unit = format->unit;
  model.is_z_up |= format->is_z_up;
  lift_overlays(model);
  return model;
}

Model with_parts_split(Model model) {
  model.rest.parts = split_by_label(model.rest.parts);
  return model;
}

Model with_only_faces(Model model) {
  for (ModelPart& part : model.rest.parts) {
    const Mesh& mesh = *part.mesh;
    if (mesh.triangles.empty() || (mesh.lines.empty() && mesh.points.empty())) continue;
    std::vector<std::uint32_t> all(mesh.triangles.size());
    std::iota(all.begin(), all.end(), 0);
    Mesh faces = piece_of(mesh, all);
    faces.labels = mesh.labels;
    faces.uvs_in_unit_square = mesh.uvs_in_unit_square;
    part.mesh = std::make_shared<const Mesh>(std::move(faces));
  }
  return model;
}

}  // namespace tessera
