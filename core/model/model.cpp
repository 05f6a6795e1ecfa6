#include "core/model/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "core/model/readers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

using ModelReader = Model (*)(const std::filesystem::path&, Assets&, double);

ModelReader reader_for(const std::filesystem::path& path) {
  const std::string extension = lower_case_extension(path);
  if (extension == ".obj") return read_obj;
  if (extension == ".stl") return read_stl;
  if (extension == ".ply") return read_ply;
  if (extension == ".gltf" || extension == ".glb") return read_gltf;
  return nullptr;
}

bool has_primitives(const ModelPart& part) {
  return !part.mesh->triangles.empty() || !part.mesh->lines.empty() || !part.mesh->points.empty();
}

}  // namespace

void check_model_count(const std::filesystem::path& path, std::uint64_t count, std::int64_t limit,
                       std::string_view what) {
  if (count > static_cast<std::uint64_t>(limit)) {
    throw Error(path.string(), fmt::format("the model has {} {}, and the limit is {}", count, what, limit));
  }
}

bool is_model_file(const std::filesystem::path& path) { return reader_for(path) != nullptr; }

Model read_model(const std::filesystem::path& path, Assets& assets, double crease) {
  const ModelReader reader = reader_for(path);
  if (reader == nullptr) {
    throw Error(path.string(), "unknown kind of model; the name must end in .obj, .gltf, .glb, .stl or .ply");
  }
  Model model;
  try {
    model = reader(path, assets, crease);
  } catch (const std::bad_alloc&) {
    throw Error(path.string(), "out of memory while reading the model");
  }
  if (std::none_of(model.rest.parts.begin(), model.rest.parts.end(), has_primitives)) {
    throw Error(path.string(), "the model has nothing to draw: no faces, lines or points");
  }
  return model;
}

}  // namespace tessera
