#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/scene/evaluate/color_map.hpp"
#include "core/scene/read/library.hpp"
#include "core/scene/read/texture_transform.hpp"
#include "core/scene/scene_data.hpp"

namespace tessera {

/// Reads textures and materials, and numbers those that objects use.
class MaterialReader {
 public:
  /// Reads `textures`, `materials` and `override`.
  MaterialReader(const Fields& scene, Library& library);

  /// Stands for a material, whether or not anything uses it.
  using Handle = std::uint32_t;
  /// That of an object that states none.
  static constexpr Handle kDefault = 0;

  /// A name or an inline material.
  Handle read(const Node& material);
  Handle add(const NamedMaterial& material);
  /// The keys of a decal, over those of its `material` if it has one.
  Handle read_decal(const Fields& keys);

  /// Stands for keys that are to be merged over another material.
  using Patch = std::uint32_t;
  Patch read_patch(const Fields& fields);
  Handle patched(Handle material, Patch patch);

  /// A copy that `override` leaves alone, with the colour map if there is one.
  Handle for_figure(Handle material, const std::shared_ptr<const ColorMap>& map);

  /// Its index in what `finish` returns. A screen quad gets an unlit copy, and one that is animated
  /// gets a copy for each `delay`.
  std::uint32_t use(Handle material, bool on_screen = false, double delay = 0);

  /// Its texture's width over its height, or 1. Call it once the library has loaded.
  double aspect_of(Handle material) const;
  /// 1 if its colour is black, falling to 0 at middle grey.
  double darkness_of(Handle material) const;

  /// Takes what `use` returned.
  bool shows_textures(std::uint32_t index) const;
  bool draws_any_outline() const;

  /// Only for a material written in place: a named one may serve other objects too.
  void warn_of_keys_idle_on_screen(const Node& definition, Handle handle) const;

  /// Call it once the library has loaded.
  std::vector<MaterialTracks> finish() const;
  std::vector<std::string> unused_names() const;

 private:
  struct TextureUse {
    Slot slot = Slot::kColor;
    Texture sampling;
    /// Null if only the transform of a texture is changed.
    std::shared_ptr<const PictureSource> source;
    TextureTransform transform{};
  };
  struct Entry {
    MaterialTracks tracks;
    std::vector<TextureUse> textures;
    /// Its index in the world and on the screen.
    std::array<std::uint32_t, 2> used_as{kNoIndex, kNoIndex};
    /// If it stands for one of these at each frame.
    std::vector<Handle> options{};
    Chance chance{};
    bool is_figure = false;
    std::shared_ptr<const ColorMap> color_map{};
  };

  TextureUse read_texture(const Node& node, bool is_change = false);
  Handle read_definition(const Fields& fields);
  Handle read_choice(const Node& node);
  MaterialTracks tracks_of(Handle handle) const;
  void read_textures(const Fields& fields, Entry& entry, bool are_changes = false);
  void warn_of_idle_keys(const Fields& fields, const Material& material) const;

  Library& library_;
  Fields override_;
  std::vector<Entry> entries_;
  /// Their keys, and the textures that those name.
  std::vector<std::pair<Fields, std::vector<TextureUse>>> patches_;
  std::map<std::pair<Handle, Patch>, Handle> patched_;
  std::map<std::pair<Handle, const ColorMap*>, Handle> for_figures_;
  std::map<std::string_view, TextureUse> named_textures_;
  std::map<std::string_view, Handle> named_materials_;
  /// By fingerprint. Only ever looked up, so its order decides nothing.
  std::unordered_map<std::string, Handle> inline_materials_;
  /// The material, whether it is on the screen, and its delay.
  using Use = std::tuple<Handle, bool, double>;
  std::vector<Use> used_;
  std::map<Use, std::uint32_t> delayed_;
};

}  // namespace tessera
