#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/chunks.hpp"
#include "core/base/file_names.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/obj/mtl.hpp"
#include "core/model/pictures.hpp"
#include "core/model/words.hpp"

namespace tessera::obj {
namespace {

/// Gives the entries' textures their pictures, and returns the number of texels. Each file is decoded once.
std::uint64_t load_pictures(const std::filesystem::path& obj, const std::vector<MtlEntry*>& entries,
                            Assets& assets) {
  std::map<std::filesystem::path, std::vector<Texture*>> users;
  for (MtlEntry* entry : entries) {
    if (entry == nullptr) continue;
    for (TextureMap* map :
         {&entry->diffuse_map, &entry->dissolve_map, &entry->emissive_map, &entry->normal_map}) {
      if (map->file.empty()) continue;
      if (const auto path = find_picture(assets, entry->library, map->file)) {
        users[path->lexically_normal()].push_back(&map->texture);
      }
    }
  }
  const std::vector<std::pair<std::filesystem::path, std::vector<Texture*>>> files(users.begin(),
                                                                                   users.end());
  std::vector<Bytes> contents;
  std::uint64_t texels = 0;
  for (const auto& file : files)
    texels += claimed_texels(contents.emplace_back(assets.read(file.first)).view);
  check_model_texels(obj, texels);
  run_jobs(files.size(), [&](std::size_t i) {
    const auto picture =
        decode_picture(std::exchange(contents[i], {}).view, path_text(files[i].first), assets.simd());
    for (Texture* texture : files[i].second) texture->picture = picture;
  });
  return texels;
}

bool has_separate_mask(const MtlEntry& entry) {
  const Texture& mask = entry.dissolve_map.texture;
  return mask && mask.picture != entry.diffuse_map.texture.picture;
}

double opacity_of(const MtlEntry& entry) {
  if (entry.dissolve) return std::clamp(*entry.dissolve, 0.0, 1.0);
  // Some programs write opacity under "Tr", and nobody means a material that cannot be seen.
  const double transparency = entry.transparency.value_or(0);
  return transparency >= 1 ? 1 : 1 - std::max(transparency, 0.0);
}

Material material_of(const MtlEntry& entry) {
  // Exporters leave a colour black when a texture takes its place.
  const auto tint = [](const std::optional<Vec3>& color, const TextureMap& map, double unstated) {
    if (!map.file.empty() && color.value_or(Vec3{0}) == Vec3{0}) return Vec3{1};
    return color.value_or(Vec3{unstated});
  };
  Material material;
  material.color = {glm::min(tint(entry.diffuse, entry.diffuse_map, srgb_to_linear(0.8)), 1.0),
                    opacity_of(entry)};
  material.textures[Slot::kColor] = entry.diffuse_map.texture;
  if (entry.dissolve_map.texture) {
    if (has_separate_mask(entry))
      material.textures[Slot::kColor] =
          with_mask(material.textures[Slot::kColor], entry.dissolve_map.texture);
    material.alpha = material.color.a < 1 ? AlphaMode::kBlend : AlphaMode::kMask;
  }
  material.textures[Slot::kEmissive] = entry.emissive_map.texture;
  if (entry.emissive_map.file.empty() || material.textures[Slot::kEmissive]) {
    material.emissive = glm::min(tint(entry.emissive, entry.emissive_map, 0), 1e6);
  }
  material.textures[Slot::kNormal] = entry.normal_map.texture;

  // Models 0 and 1 have no highlight, and an exponent below 1 would spread it over the whole surface.
  if (entry.illumination.value_or(2) >= 2 && entry.shininess.value_or(1) >= 1) {
    material.specular = glm::min(entry.specular.value_or(Vec3{0}), 1.0);
    material.shininess = std::min(entry.shininess.value_or(material.shininess), 1e4);
  }
  if (entry.roughness || entry.metallic) {
    material.shading = Shading::kPbr;
    material.roughness = std::clamp(entry.roughness.value_or(material.roughness), 0.0, 1.0);
    material.metallic = std::clamp(entry.metallic.value_or(0), 0.0, 1.0);
  }
  return material;
}

/// A name ends at its closing quote, or else with a word that ends in ".mtl".
std::vector<std::string> split_library_names(const std::string& names) {
  const TextFile line{{}, Bytes::of(names)};
  std::vector<std::string> split;
  for (Words words(line, line.text()); words.more_before_comment();) {
    const bool quoted = words.skip('"');
    const char* start = words.position();
    std::string_view last;
    do {
      last = words.word();
    } while (!(quoted ? last.ends_with('"') : lower_case_extension(last) == ".mtl") && words.more());
    split.emplace_back(start, last.data() + last.size() - (quoted && last.ends_with('"') ? 1 : 0));
  }
  return split;
}

}  // namespace

void MaterialLibrary::add_files(const std::string& names) {
  for (const std::string& name : split_library_names(names)) {
    if (tried_.insert(name).second) add_file(name);
  }
}

void MaterialLibrary::add_file(const std::string& name) {
  std::optional<std::filesystem::path> path = assets_.find(obj_, name);
  if (!path) {
    file_missing_ = true;
    assets_.warnings().add(
        path_text(obj_),
        fmt::format("cannot find the material library \"{}\"; using a plain material", name));
  } else if (read_.insert(path->lexically_normal()).second) {
    read_mtl(*path, assets_, entries_);
  }
}

std::vector<std::optional<Material>> MaterialLibrary::materials(const std::vector<std::string>& names) {
  std::map<std::u32string, std::string> by_loose_name;
  for (const auto& entry : entries_) by_loose_name.emplace(loose_file_name(entry.first), entry.first);
  std::vector<MtlEntry*> used;
  for (const std::string& name : names) {
    auto found = entries_.find(name);
    if (const auto alike = by_loose_name.find(loose_file_name(name));
        found == entries_.end() && alike != by_loose_name.end()) {
      found = entries_.find(alike->second);
      assets_.warnings().add(path_text(obj_), fmt::format("there is no material {}; using {}",
                                                          in_quotes(name), in_quotes(found->first)));
    }
    used.push_back(found == entries_.end() ? nullptr : &found->second);
    // Blender writes the last two for faces that have no material.
    const bool means_none = name.empty() || name == "None" || name == "(null)";
    if (found != entries_.end() || means_none || file_missing_) continue;
    assets_.warnings().add(
        path_text(obj_),
        fmt::format("no library defines the material {}; using a plain one", in_quotes(name)));
  }
  std::set<std::string> skipped;
  for (const MtlEntry* entry : used) {
    if (entry != nullptr && skipped.size() < 16) skipped.insert(entry->skipped.begin(), entry->skipped.end());
  }
  if (!skipped.empty())
    assets_.warnings().add(path_text(obj_), printable_text(fmt::format("its materials' {} {} not drawn",
                                                                       fmt::join(skipped, ", "),
                                                                       skipped.size() == 1 ? "is" : "are")));

  std::uint64_t texels = load_pictures(obj_, used, assets_);
  for (const MtlEntry* entry : used) {
    if (entry == nullptr || !has_separate_mask(*entry)) continue;
    texels += merged_texels(entry->dissolve_map.texture, entry->diffuse_map.texture);
  }
  check_model_texels(obj_, texels);
  std::vector<std::optional<Material>> materials(used.size());
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (used[i] != nullptr) materials[i] = material_of(*used[i]);
  }
  return materials;
}

}  // namespace tessera::obj
