#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/base/assets.hpp"
#include "core/world/material.hpp"

namespace tessera::obj {

/// A `map_` statement. Its texture has no picture yet.
struct TextureMap {
  std::string file;
  Texture texture;
};

/// What a `newmtl` block states. Colours are in linear light.
struct MtlEntry {
  std::filesystem::path library;
  std::optional<Vec3> diffuse, specular, emissive;
  std::optional<double> shininess, dissolve, transparency, illumination, roughness, metallic;
  TextureMap diffuse_map, dissolve_map, emissive_map, normal_map;
  /// The keywords of statements that would change its look, but are not drawn.
  std::set<std::string> skipped;
};

/// The materials that an OBJ file can name.
class MaterialLibrary {
 public:
  MaterialLibrary(std::filesystem::path obj, Assets& assets) : obj_(std::move(obj)), assets_(assets) {}

  /// Takes what follows `mtllib`: one name, which may have spaces, or several.
  void add_files(const std::string& names);

  /// That of the one material that the libraries hold. Empty if they hold more, or none.
  std::string only_name() const { return entries_.size() == 1 ? entries_.begin()->first : ""; }

  /// Loads the textures of these materials and no others. A name that no file defines gives nothing.
  std::vector<std::optional<Material>> materials(const std::vector<std::string>& names);

 private:
  void add_file(const std::string& name);

  std::filesystem::path obj_;
  Assets& assets_;
  std::set<std::string> tried_;
  std::set<std::filesystem::path> read_;
  bool file_missing_ = false;
  std::map<std::string, MtlEntry> entries_;
};

/// Adds the file's materials. Of two with the same name, the first stays.
void read_mtl(const std::filesystem::path& path, Assets& assets, std::map<std::string, MtlEntry>& entries);

}  // namespace tessera::obj
