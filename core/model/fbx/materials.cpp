#include "core/model/fbx/materials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/base64.hpp"
#include "core/model/pictures.hpp"

namespace tessera::fbx {
namespace {

enum Role { kBase, kGlow, kNormals, kCover, kMetal, kRoughness, kOcclusion, kRoles };

/// The properties that play each role, the more telling first: in Stingray PBS, in Arnold's standard surface,
/// in 3ds Max's physical and PBR materials, and in plain FBX.
constexpr std::pair<std::string_view, Role> kProperties[] = {{"Maya|base_color", kBase},
                                                             {"Maya|TEX_color_map", kBase},
                                                             {"Maya|TEX_emissive_map", kGlow},
                                                             {"Maya|TEX_normal_map", kNormals},
                                                             {"Maya|metallic", kMetal},
                                                             {"Maya|TEX_metallic_map", kMetal},
                                                             {"Maya|roughness", kRoughness},
                                                             {"Maya|TEX_roughness_map", kRoughness},
                                                             {"Maya|TEX_ao_map", kOcclusion},
                                                             {"Maya|baseColor", kBase},
                                                             {"Maya|normalCamera", kNormals},
                                                             {"Maya|metalness", kMetal},
                                                             {"Maya|specularRoughness", kRoughness},
                                                             {"Maya|opacity", kCover},
                                                             {"3dsMax|Parameters|base_color", kBase},
                                                             {"3dsMax|Parameters|base_color_map", kBase},
                                                             {"3dsMax|Parameters|metalness", kMetal},
                                                             {"3dsMax|Parameters|metalness_map", kMetal},
                                                             {"3dsMax|Parameters|roughness", kRoughness},
                                                             {"3dsMax|Parameters|roughness_map", kRoughness},
                                                             {"3dsMax|Parameters|cutout_map", kCover},
                                                             {"3dsMax|main|basecolor", kBase},
                                                             {"3dsMax|main|base_color_map", kBase},
                                                             {"3dsMax|main|metalness", kMetal},
                                                             {"3dsMax|main|metalness_map", kMetal},
                                                             {"3dsMax|main|roughness", kRoughness},
                                                             {"3dsMax|main|roughness_map", kRoughness},
                                                             {"3dsMax|main|norm_map", kNormals},
                                                             {"3dsMax|main|opacity_map", kCover},
                                                             {"3dsMax|main|ao_map", kOcclusion},
                                                             {"DiffuseColor", kBase},
                                                             {"EmissiveColor", kGlow},
                                                             {"NormalMap", kNormals},
                                                             {"TransparentColor", kCover},
                                                             {"TransparencyFactor", kCover}};

std::optional<Role> role_of(std::string_view property, bool is_from_blender) {
  if (is_from_blender && property == "ReflectionFactor") return kMetal;
  if (is_from_blender && property.starts_with("Shininess")) return kRoughness;
  const auto* found = std::ranges::find(kProperties, property, &std::pair<std::string_view, Role>::first);
  return found == std::end(kProperties) ? std::nullopt : std::optional(found->second);
}

/// Of a material that is not plain FBX: the property that holds a role's value, or else nothing.
std::string_view own_property(const Object& material, Role wanted) {
  for (const auto& [name, role] : kProperties) {
    if (role == wanted && name.find('|') != std::string_view::npos && !name.ends_with("map") &&
        material.property(name))
      return name;
  }
  return {};
}

std::string_view file_name_of(const Object& holder) {
  for (const char* key : {"RelativeFilename", "FileName", "Filename"}) {
    if (!holder[key].value().bytes.empty()) return holder[key].value().bytes;
  }
  return {};
}

Material without_textures(const Object& source, bool is_from_blender) {
  const auto share = [&](std::string_view key, double otherwise) {
    return std::clamp(source.number(key, otherwise), 0.0, 1.0);
  };
  const Vec3 diffuse =
      source.vector("DiffuseColor", source.vector("Diffuse", Vec3(0.8))) * share("DiffuseFactor", 1);
  const Vec3 clear = source.vector("TransparentColor", Vec3(1)) * share("TransparencyFactor", 0);
  // Programs disagree on the factor and the colour. Where they write `Opacity` too, it settles that.
  const double opacity = share("Maya|opacity", share("Opacity", 1 - (clear.r + clear.g + clear.b) / 3));
  Vec3 glow(0);
  for (const auto& [color, factor] : {std::pair{"EmissiveColor", "EmissiveFactor"},
                                      {"Maya|emissive", "Maya|emissive_intensity"},
                                      {"Maya|emissionColor", "Maya|emission"},
                                      {"3dsMax|Parameters|emit_color", "3dsMax|Parameters|emission"}}) {
    if (source.property(color)) glow = source.vector(color, Vec3(0)) * source.number(factor, 1);
  }
  const double exponent = source.number("Shininess", source.number("ShininessExponent", 0));
  // The inverse of how Blender writes it.
  const double roughness =
      share(own_property(source, kRoughness), 1 - std::sqrt(std::max(exponent, 0.0)) / 10);
  return {.color = {glm::clamp(source.vector(own_property(source, kBase), diffuse), 0.0, 1.0), opacity},
          .shading = Shading::kPbr,
          .emissive = glm::clamp(glow, 0.0, 1e6),
          .metallic = share(is_from_blender ? "ReflectionFactor" : own_property(source, kMetal), 0),
          .roughness = source.number("3dsMax|Parameters|roughness_inv", 0) == 0 ? roughness : 1 - roughness,
          .transmission = share("Maya|transmission", share("3dsMax|Parameters|transparency", 0))};
}

}  // namespace

MaterialReader::MaterialReader(const Document& document) : document_(document) {
  for (const Object& object : document.objects) {
    if (object.is("Video") && !object["Content"].value().bytes.empty())
      embedded_.emplace(file_name_of(object), &object["Content"]);
  }
}

void MaterialReader::count_texels(std::uint64_t texels) {
  check_model_texels(document_.path(), texels_ += texels);
}

std::shared_ptr<const Picture> MaterialReader::picture_of(const Object& texture) {
  const Object* video = texture.first("Video");
  const std::string_view name = file_name_of(
      video != nullptr && (file_name_of(texture).empty() || embedded_.contains(file_name_of(*video)))
          ? *video
          : texture);
  const auto [entry, is_new] = pictures_.try_emplace(name);
  if (!is_new) return entry->second;

  Bytes bytes;
  std::string place = fmt::format("{} ({})", path_text(document_.path()), printable_text(name));
  if (const auto found = embedded_.find(name); found != embedded_.end()) {
    std::string content;
    for (const Value& piece : found->second->values)
      content += document_.is_binary() ? std::string(piece.bytes) : decode_base64(piece.bytes).value_or("");
    bytes = Bytes::of(std::move(content));
  } else {
    const auto path = name.empty() ? std::nullopt : find_picture(document_.assets, document_.path(), name);
    if (!path) return nullptr;
    bytes = document_.assets.read(*path);
    place = path_text(*path);
  }
  count_texels(claimed_texels(bytes.view));
  return entry->second = decode_picture(bytes.view, place, document_.assets.simd());
}

Texture MaterialReader::texture_of(const Object& source) {
  const std::vector<const Object*> layers =
      source.is("Texture") ? std::vector{&source} : source.all("Texture");
  if (layers.empty()) return {};
  if (layers.size() > 1) document_.warn("only the first layer of a layered texture is drawn");
  const Object& layer = *layers[0];
  const auto wrap = [&](const char* key) { return layer.number(key, 0) == 0 ? Wrap::kRepeat : Wrap::kClamp; };
  Vec2 repeats = layer.vector("Scaling", Vec3(1));
  // Blender writes the size of a tile.
  for (int i = 0; i < 2 && document_.is_from_blender; ++i)
    repeats[i] = std::abs(repeats[i]) > 1e-9 ? 1 / repeats[i] : 1;
  // FBX has v running up.
  const Mat3 flip = texture_transform({1, -1}, 0, {0, 1});
  const Mat3 placing = texture_transform(glm::clamp(repeats, -1e9, 1e9), -layer.vector("Rotation", Vec3(0)).z,
                                         glm::clamp(Vec2(layer.vector("Translation", Vec3(0))), -1e9, 1e9));
  return {.picture = picture_of(layer),
          .wrap_u = wrap("WrapModeU"),
          .wrap_v = wrap("WrapModeV"),
          .uv_transform = flip * placing * flip};
}

Material MaterialReader::read(const Object& source) {
  Material material = without_textures(source, document_.is_from_blender);
  std::array<Texture, kRoles> maps;
  for (const auto& [input, property] : source.inputs) {
    if (!input->is("Texture") && !input->is("LayeredTexture")) continue;
    if (property.starts_with("Maya|TEX_") &&
        source.number(fmt::format("Maya|use_{}", property.substr(9)), 1) == 0)
      continue;
    if (const std::optional<Role> role = role_of(property, document_.is_from_blender)) {
      if (!maps[*role]) maps[*role] = texture_of(*input);
    } else {
      document_.warn(fmt::format("a texture for {} is not drawn", in_quotes(property)));
    }
  }

  // A texture takes the place of its property's value.
  if (maps[kBase]) material.color = {1, 1, 1, material.color.a};
  if (maps[kGlow])
    material.emissive = Vec3(
        std::clamp(source.number("Maya|emissive_intensity", source.number("EmissiveFactor", 1)), 0.0, 1e6));
  if (maps[kMetal]) material.metallic = 1;
  if (maps[kRoughness]) material.roughness = 1;
  if (maps[kCover] && maps[kCover].picture != maps[kBase].picture) {
    count_texels(merged_texels(maps[kCover], maps[kBase]));
    maps[kBase] = with_mask(maps[kBase], maps[kCover]);
  }
  if (maps[kCover]) material.color.a = 1;
  material.alpha = material.color.a < 1 || (maps[kBase] && !maps[kBase].picture->image().opaque)
                       ? AlphaMode::kBlend
                       : AlphaMode::kOpaque;
  if (maps[kMetal] || maps[kRoughness]) {
    const bool is_rough = static_cast<bool>(maps[kRoughness]);
    const Texture &main = maps[is_rough ? kRoughness : kMetal], &other = is_rough ? maps[kMetal] : Texture();
    count_texels(merged_texels(main, other));
    material.textures[Slot::kMetallicRoughness] =
        merge_textures(main, other, [&](TexelBytes a, TexelBytes b) {
          return TexelBytes{255, is_rough ? a[0] : b[0], is_rough ? b[0] : a[0], 255};
        });
  }
  for (const auto& [role, slot] : {std::pair{kBase, Slot::kColor},
                                   {kGlow, Slot::kEmissive},
                                   {kNormals, Slot::kNormal},
                                   {kOcclusion, Slot::kOcclusion}}) {
    if (maps[role]) material.textures[slot] = maps[role];
  }
  return material;
}

std::string_view uv_set_of(const Object& material) {
  const Object* texture = material.first("Texture");
  return texture == nullptr ? "" : texture->property("UVSet").value(4).bytes;
}

}  // namespace tessera::fbx
