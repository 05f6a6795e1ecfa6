#include "core/model/3mf/properties.hpp"

#include <fmt/core.h>

#include <charconv>

#include "core/base/limits.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/pictures.hpp"

namespace tessera::three_mf {
namespace {

Wrap wrap_named(std::string_view style) {
  return style == "mirror"                     ? Wrap::kMirror
         : style == "clamp" || style == "none" ? Wrap::kClamp
                                               : Wrap::kRepeat;
}

}  // namespace

std::optional<Vec4> parse_color(std::string_view text) {
  std::uint32_t bits = 0;
  const char* end = text.data() + text.size();
  if ((text.size() != 7 && text.size() != 9) || text[0] != '#' ||
      std::from_chars(&text[1], end, bits, 16).ptr != end)
    return {};
  if (text.size() == 7) bits = bits << 8 | 255;
  return Vec4(bits >> 24, bits >> 16 & 255, bits >> 8 & 255, bits & 255) / 255.0;
}

Color light_of_color(Vec4 srgb) {
  const auto light = [&](int c) {
    return byte_to_linear(static_cast<std::uint8_t>(std::lround(255 * srgb[c])));
  };
  return {light(0), light(1), light(2), srgb.a};
}

std::size_t add_plain_material(Package& package, std::vector<NamedMaterial>& materials,
                               const std::string& name, Color color) {
  package.spend(sizeof(NamedMaterial));
  materials.push_back({name, {.color = color, .alpha = AlphaMode::kOpaque}});
  return materials.size() - 1;
}

pugi::xml_node Properties::resource(pugi::xml_node user, std::uint32_t id) {
  const auto [entry, fresh] = resources_.try_emplace(user.root());
  if (fresh) {
    const pugi::xml_node model =
        user.root().find_child([](pugi::xml_node node) { return node.type() == pugi::node_element; });
    for (const pugi::xml_node list : children_named(model, "resources")) {
      for (const pugi::xml_node item : list) {
        if (!item.attribute("id").empty()) entry->second.emplace(package_.index(item, "id"), item);
      }
    }
  }
  const auto found = entry->second.find(id);
  if (found == entry->second.end())
    package_.fail(user, fmt::format("needs the resource {}, which is not there", id));
  return found->second;
}

const Paint& Properties::paint(pugi::xml_node user, std::uint32_t group, std::uint32_t index) {
  const pugi::xml_node element = resource(user, group);
  const auto [entry, fresh] = groups_.try_emplace(element);
  if (fresh && depth_ < limits::kNesting) {
    ++depth_;
    entry->second = read_group(element);
    --depth_;
  }
  if (!entry->second) package_.fail(element, "is made of itself, or nested too deep");
  if (index >= entry->second->size())
    package_.fail(user, fmt::format("needs property {} of group {}, which has {}", index, group,
                                    entry->second->size()));
  return (*entry->second)[index];
}

std::vector<Paint> Properties::read_group(pugi::xml_node group) {
  const std::string_view kind = local_name(group.name());
  if (kind == "compositematerials") return read_composites(group);
  if (kind == "multiproperties") return read_layers(group);
  std::vector<Paint> paints;
  if (kind == "basematerials") {
    for (const pugi::xml_node base : children_named(group, "base"))
      paints.push_back({.material = plain_material(base.attribute("name").value(),
                                                   light_of_color(color_of(base, "displaycolor"))),
                        .is_material = true});
  } else if (kind == "colorgroup") {
    if (!white_) white_ = plain_material("", Color(1));
    for (const pugi::xml_node color : children_named(group, "color")) {
      const Vec4 srgb = color_of(color, "color");
      paints.push_back({.material = *white_, .color = light_of_color(srgb), .srgb = srgb});
    }
  } else if (kind == "texture2dgroup") {
    const pugi::xml_node texture = resource(group, package_.index(group, "texid"));
    const std::size_t material = textured_material(texture);
    const auto ends = [&](const char* key) {
      return std::string_view(texture.attribute(key).value()) == "none";
    };
    for (const pugi::xml_node point : children_named(group, "tex2coord"))
      paints.push_back({.material = material,
                        .uv = Vec2(package_.number(point, "u"), 1 - package_.number(point, "v")),
                        .ends = {ends("tilestyleu"), ends("tilestylev")}});
  } else {
    package_.fail(group, "is used as a group of properties, but is none");
  }
  return paints;
}

std::vector<Paint> Properties::read_composites(pugi::xml_node group) {
  const std::vector<std::uint32_t> bases = package_.list<std::uint32_t>(group, "matindices");
  std::vector<Paint> paints;
  for (const pugi::xml_node composite : children_named(group, "composite")) {
    const std::vector<double> shares = package_.list<double>(composite, "values");
    Color sum(0);
    for (std::size_t i = 0; i < std::min(bases.size(), shares.size()); ++i) {
      const Paint& base = paint(group, package_.index(group, "matid"), bases[i]);
      sum += std::clamp(shares[i], 1e-9, 1.0) * Color(Vec3(materials_[base.material].material.color), 1);
    }
    paints.push_back(
        {.material = plain_material("", sum.a > 0 ? sum / sum.a : Color(1)), .is_material = true});
  }
  return paints;
}

std::vector<Paint> Properties::read_layers(pugi::xml_node group) {
  const std::vector<std::uint32_t> layers = package_.list<std::uint32_t>(group, "pids");
  if (layers.size() > limits::kNesting)
    package_.fail(group, fmt::format("has more than {} layers", limits::kNesting));
  std::vector<bool> multiplies{false};
  for (std::string_view rest = group.attribute("blendmethods").value(); !rest.empty();) {
    multiplies.push_back(rest.starts_with("multiply"));
    rest.remove_prefix(std::min(rest.find_first_not_of(' ', rest.find(' ')), rest.size()));
  }
  multiplies.resize(layers.size());
  if (!white_) white_ = plain_material("", Color(1));
  std::vector<Paint> paints;
  for (const pugi::xml_node multi : children_named(group, "multi")) {
    std::vector<std::uint32_t> indices = package_.list<std::uint32_t>(multi, "pindices");
    indices.resize(layers.size());
    package_.spend(sizeof(Paint) * layers.size());
    Paint& sum = paints.emplace_back(Paint{*white_});
    for (std::size_t i = 0; i < layers.size(); ++i) {
      const Paint& layer = paint(multi, layers[i], indices[i]);
      if (!layer.layers.empty()) package_.fail(group, "has layers as one of its layers");
      sum.layers.emplace_back(layer).multiplies = multiplies[i];
    }
  }
  return paints;
}

Vec4 Properties::color_of(pugi::xml_node element, const char* name) const {
  const std::string_view text = element.attribute(name).value();
  const std::optional<Vec4> color = parse_color(text);
  if (!color)
    package_.fail(element,
                  fmt::format("needs #RRGGBB or #RRGGBBAA as \"{}\", not {}", name, in_quotes(text)));
  return *color;
}

std::size_t Properties::textured_material(pugi::xml_node texture) {
  if (const auto known = textures_.find(texture); known != textures_.end()) return known->second;
  const std::string part = texture.attribute("path").value();
  const std::string bytes = package_.read(part);
  check_model_texels(package_.path, texels_ += claimed_texels(bytes));
  const std::size_t index = plain_material(part, Color(1));
  materials_[index].material.textures[Slot::kColor] = {
      decode_picture(bytes, fmt::format("{} ({})", path_text(package_.path), printable_text(part)),
                     package_.simd),
      std::string_view(texture.attribute("filter").value()) == "nearest" ? Filter::kNearest
                                                                         : Filter::kAnisotropic,
      wrap_named(texture.attribute("tilestyleu").value()),
      wrap_named(texture.attribute("tilestylev").value())};
  return textures_[texture] = index;
}

}  // namespace tessera::three_mf
