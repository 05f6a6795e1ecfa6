#include <fmt/core.h>

#include <algorithm>

#include "core/base/system/child.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/collada.hpp"
#include "core/model/converter.hpp"
#include "core/model/mentions.hpp"
#include "core/model/overlays.hpp"
#include "core/model/readers.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

Bytes converted_to_glb(const std::filesystem::path& path) {
  // An absolute path cannot be taken for a flag.
  Converter assimp(
      path,
      {"assimp", "export", path_text(std::filesystem::absolute(path)), Child::kSharedFile, "-fglb2", "-tri"},
      "assimp", "install it (Debian's assimp-utils), or convert the file to glTF");
  // It complains on stdout.
  std::string said;
  while (const std::optional<std::string> line = assimp.read_line()) {
    if (line->starts_with("ERROR")) said = ": " + printable_text(line->substr(0, 300));
  }
  return assimp.finish(said);
}

void mend_materials(Model& model) {
  std::vector<bool> has_colors(model.materials.size());
  for (const ModelPart& part : model.rest.parts) {
    if (part.material && !part.mesh->colors.empty()) has_colors[*part.material] = true;
  }
  for (std::size_t i = 0; i < model.materials.size(); ++i) {
    Material& material = model.materials[i].material;
    // In these formats a texture replaces the colour, and the grey that assimp makes up would dim vertex
    // colours.
    if (material.textures[Slot::kColor]) {
      material.color = Color(1, 1, 1, material.color.a);
    } else if (model.materials[i].name == "DefaultMaterial") {
      material = plain_model_material(has_colors[i]);
    }
    // They do not say which side shows, and their programs show both.
    material.cull = Cull::kNone;
  }
}

/// Some versions of assimp mark a material as blended, and then write an alpha of 1.
void warn_of_lost_opacity(const Model& model, const std::filesystem::path& path, Assets& assets) {
  for (const auto& named : model.materials) {
    const Material& material = named.material;
    if (material.alpha == AlphaMode::kBlend && material.color.a == 1 && !material.textures[Slot::kColor])
      return assets.warnings().add(path_text(path),
                                   "this version of assimp drops a material's opacity; convert the model to "
                                   "glTF with another program");
  }
}

}  // namespace

Model read_by_assimp(const std::filesystem::path& path, Assets& assets, const ModelOptions& options) {
  if (assets.root()) {
    throw Error(path_text(path),
                "--asset-root refuses this format, since the assimp program opens files by itself; "
                "convert it to glTF");
  }
  // This names any trouble with the file itself. Textures stay outside the GLB, so they pass through `assets`
  // too.
  const Bytes bytes = assets.read(path);
  if (bytes.view.empty()) throw Error(path_text(path), "the file is empty");
  // assimp drops some maps, such as a 3DS file's bump map.
  Mentions(assets).add_names_in(path, bytes.view);
  Model model = read_converted_gltf(path, converted_to_glb(path), assets, options);
  if (lower_case_extension(path) == ".dae") mend_collada_opacity(model, path, bytes.view, assets);
  warn_of_lost_opacity(model, path, assets);
  mend_materials(model);
  cull_doubled_faces(model);
  return model;
}

}  // namespace tessera
