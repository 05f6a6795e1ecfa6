#include "core/model/ply/textures.hpp"

#include <fmt/core.h>

#include <map>
#include <utility>

#include "core/base/system/path_text.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/pictures.hpp"
#include "tessera/error.hpp"

namespace tessera::ply {
namespace {

std::map<int, Mesh> split_by_texture(Mesh mesh, std::span<const int> face_textures) {
  std::map<int, std::vector<std::uint32_t>> triangles;
  for (std::uint32_t i = 0; !face_textures.empty() && i < mesh.triangles.size(); ++i) {
    const std::uint32_t face = face_of(mesh, i);
    triangles[face < face_textures.size() ? face_textures[face] : 0].push_back(i);
  }
  std::map<int, Mesh> pieces;
  if (triangles.size() <= 1) {
    pieces[triangles.empty() ? 0 : triangles.begin()->first] = std::move(mesh);
    return pieces;
  }
  for (const auto& [texture, own] : triangles)
    pieces[texture] = piece_of(mesh, own, std::exchange(mesh.lines, {}));
  return pieces;
}

}  // namespace

Model textured_model(const std::filesystem::path& path, Assets& assets, Mesh mesh,
                     std::span<const std::string> files, std::span<const int> face_textures) {
  for (const int texture : face_textures) {
    if (texture < std::ssize(files)) continue;
    throw Error(path_text(path),
                fmt::format("a face has the texnumber {}, which is out of range; the file names {} textures",
                            texture, files.size()));
  }
  for (const std::string& file : files) assets.mention(path, file);
  Model model;
  std::vector<std::filesystem::path> pictures;
  std::uint64_t texels = 0;
  for (auto& [texture, piece] : split_by_texture(std::move(mesh), face_textures)) {
    model.rest.parts.push_back({.mesh = std::make_shared<const Mesh>(std::move(piece))});
    const auto picture = texture < 0 ? std::nullopt : find_picture(assets, path, files[texture]);
    if (!picture) continue;
    model.rest.parts.back().material = model.materials.size();
    model.materials.push_back({.name = files[texture]});
    pictures.push_back(*picture);
    texels += claimed_texels(assets.read(*picture).view);
    check_model_texels(path, texels);
  }
  for (std::size_t i = 0; i < pictures.size(); ++i)
    model.materials[i].material.textures[Slot::kColor].picture =
        decode_picture(assets.read(pictures[i]).view, path_text(pictures[i]), assets.simd());
  return model;
}

}  // namespace tessera::ply
