#include "core/model/collada.hpp"

#include <fmt/core.h>
#include <pugixml.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <sstream>

#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/pictures.hpp"

namespace tessera {
namespace {

/// The file that a `<texture>` shows: through its sampler and surface, or in older files straight.
std::string picture_name(pugi::xml_node root, pugi::xml_node profile, pugi::xml_node texture) {
  std::string name = texture.attribute("texture").value();
  const auto parameter = [&](const char* kind) {
    return profile.find_child_by_attribute("newparam", "sid", name.c_str()).child(kind);
  };
  if (const pugi::xml_node sampler = parameter("sampler2D")) {
    const std::string_view url = sampler.child("instance_image").attribute("url").value();
    name = url.empty() ? sampler.child_value("source") : url.substr(1);
  }
  if (const pugi::xml_node surface = parameter("surface")) name = surface.child_value("init_from");
  const pugi::xml_node source =
      root.child("library_images").find_child_by_attribute("image", "id", name.c_str()).child("init_from");
  return source.child("ref").text().as_string(source.child_value());
}

/// By the four modes of `<transparent opaque>` in COLLADA 1.5, chapter 7, with luminance as assimp has it.
float stated_opacity(pugi::xml_node shader) {
  const pugi::xml_node transparent = shader.child("transparent");
  std::array<float, 4> color{0, 0, 0, 1};
  std::istringstream words(transparent.child_value("color"));
  for (float& channel : color) {
    if (float value = 0; words >> value) channel = value;
  }
  const std::string_view mode = transparent.attribute("opaque").value();
  const float luminance = 0.212671F * color[0] + 0.715160F * color[1] + 0.072169F * color[2];
  const float share = shader.child("transparency").child("float").text().as_float(1) *
                      (mode.starts_with("RGB") ? luminance : color[3]);
  return std::clamp(mode.ends_with("ZERO") ? 1 - share : share, 0.0F, 1.0F);
}

}  // namespace

void mend_collada_opacity(Model& model, const std::filesystem::path& path, std::string_view text,
                          Assets& assets) {
  pugi::xml_document document;
  if (!document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata)) return;
  const pugi::xml_node root = document.document_element();
  std::map<std::string, pugi::xml_node> effects, profiles;
  for (const pugi::xml_node effect : root.child("library_effects"))
    effects[fmt::format("#{}", effect.attribute("id").value())] = effect.child("profile_COMMON");
  for (const pugi::xml_node material : root.child("library_materials")) {
    for (const char* key : {"id", "name"})
      profiles.emplace(material.attribute(key).value(),
                       effects[material.child("instance_effect").attribute("url").value()]);
  }

  std::uint64_t texels = 0;
  for (auto& [name, material] : model.materials) {
    const pugi::xml_node profile = profiles[name];
    const pugi::xml_node shader = profile.child("technique").find_child([](pugi::xml_node child) {
      return !child.child("transparent").empty() || !child.child("transparency").empty();
    });
    const std::string mask_name = picture_name(root, profile, shader.child("transparent").child("texture"));
    // Some versions of assimp say that a material blends, but not by how much.
    if (material.alpha == AlphaMode::kBlend && material.color.a == 1 && !shader.empty())
      material.color.a = stated_opacity(shader);
    if (material.color.a == 0 && !shader.empty()) {
      material.color.a = 1;
      material.alpha = AlphaMode::kOpaque;
      if (mask_name.empty())
        assets.warnings().add(
            path_text(path),
            fmt::format(
                "the material {} would be invisible, which old exporters write for opaque; drawing it so",
                in_quotes(name)));
    }
    const auto mask_file = mask_name.empty() ? std::nullopt : find_picture(assets, path, mask_name);
    if (!mask_file) continue;
    material.alpha = AlphaMode::kBlend;
    Texture& colors = material.textures[Slot::kColor];
    if (colors && mask_name == picture_name(root, profile, shader.child("diffuse").child("texture")))
      continue;
    const Bytes bytes = assets.read(*mask_file);
    check_model_texels(path, texels += 2 * claimed_texels(bytes.view));
    Texture mask = colors;
    mask.picture = decode_picture(bytes.view, path_text(*mask_file), assets.simd());
    if (std::string_view(shader.child("transparent").attribute("opaque").value()).ends_with("ZERO")) {
      const bool by_color = mask.picture->image().opaque;
      mask = merge_textures(mask, {}, [&](TexelBytes texel, TexelBytes /*white*/) {
        for (int c = by_color ? 0 : 3; c < (by_color ? 3 : 4); ++c) texel[c] = 255 - texel[c];
        return texel;
      });
    }
    colors = with_mask(colors, mask);
  }
}

}  // namespace tessera
