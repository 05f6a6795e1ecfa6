#pragma once

#include <filesystem>

#include "core/model/model.hpp"

// One reader for each format. `read_model` picks among them, and refuses a model with nothing to draw.
namespace tessera {

Model read_obj(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
Model read_stl(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
Model read_ply(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
/// Reads GLB too. The format wants missing normals flat, so `crease` has no effect.
Model read_gltf(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
Model read_fbx(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
Model read_off(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
Model read_3mf(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
/// Has the `tessera-cad` program mesh a STEP or IGES file.
Model read_cad(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
/// Has the `assimp` program turn the file into a GLB.
Model read_by_assimp(const std::filesystem::path& path, Assets& assets, const ModelOptions& options);
/// `bytes` are the GLB that another program made of the file at `path`.
Model read_converted_gltf(const std::filesystem::path& path, const Bytes& bytes, Assets& assets,
                          const ModelOptions& options);

[[noreturn]] void refuse_compressed_splats(const std::filesystem::path& path);

/// Throws an `Error` if a file has more of `what` than `limit`.
void check_model_count(const std::filesystem::path& path, std::uint64_t count, std::int64_t limit,
                       std::string_view what);

}  // namespace tessera
