#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/model/3mf/package.hpp"
#include "core/model/model.hpp"

namespace tessera::three_mf {

/// What a property gives to a corner of a triangle.
struct Paint {
  /// Indexes the model's materials.
  std::size_t material = 0;
  Float4 color{1};
  Float2 uv{0};
  /// `color` as the file has it.
  Float4 srgb{1};
  /// Whether it is a base material or a mix of those.
  bool is_material = false;
  /// Whether its texture ends at its edges, along u and v.
  std::array<bool, 2> ends{};
  /// Of multiproperties, from the bottom up. Each is mixed with what is under it, or multiplies that.
  std::vector<Paint> layers{};
  bool multiplies = false;
};

/// Returns its index. A printed surface is opaque: 3MF's alpha only blends layers.
std::size_t add_plain_material(Package& package, std::vector<NamedMaterial>& materials,
                               const std::string& name, Color color);

/// From "#RRGGBB" or "#RRGGBBAA", in sRGB's own values from 0 to 1.
std::optional<Vec4> parse_color(std::string_view text);
Color light_of_color(Vec4 srgb);

/// Turns the property groups of 3MF and of its materials extension into a model's materials.
class Properties {
 public:
  Properties(Package& package, std::vector<NamedMaterial>& materials)
      : package_(package), materials_(materials) {}

  /// The element with that id among the resources of the part that `user` is in.
  pugi::xml_node resource(pugi::xml_node user, std::uint32_t id);
  const Paint& paint(pugi::xml_node user, std::uint32_t group, std::uint32_t index);

 private:
  std::vector<Paint> read_group(pugi::xml_node group);
  std::vector<Paint> read_composites(pugi::xml_node group);
  std::vector<Paint> read_layers(pugi::xml_node group);
  Vec4 color_of(pugi::xml_node element, const char* name) const;
  std::size_t plain_material(const std::string& name, Color color) {
    return add_plain_material(package_, materials_, name, color);
  }
  std::size_t textured_material(pugi::xml_node texture);

  Package& package_;
  std::vector<NamedMaterial>& materials_;
  /// By the part's document.
  std::map<pugi::xml_node, std::map<std::uint32_t, pugi::xml_node>> resources_;
  /// Empty while one is being read.
  std::map<pugi::xml_node, std::optional<std::vector<Paint>>> groups_;
  std::map<pugi::xml_node, std::size_t> textures_;

  std::optional<std::size_t> white_;
  std::uint64_t texels_ = 0;
  int depth_ = 0;
};

}  // namespace tessera::three_mf
