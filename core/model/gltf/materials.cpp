#include "core/model/gltf/materials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <set>

#include "core/base/text.hpp"
#include "core/math/elementary.hpp"
#include "core/model/gltf/material_extensions.hpp"
#include "core/model/pictures.hpp"

namespace tessera::gltf {
namespace {

constexpr const char* kSpecularGlossiness = "KHR_materials_pbrSpecularGlossiness";
constexpr const char* kTextureTransform = "KHR_texture_transform";

double number_or(const tinygltf::Value& value, double absent) {
  return value.IsNumber() ? value.GetNumberAsDouble() : absent;
}

template <class Vector>
Vector vector_or(const tinygltf::Value& value, Vector absent) {
  for (int i = 0; i < Vector::length() && value.IsArray(); ++i)
    absent[i] = number_or(value.Get(i), absent[i]);
  return absent;
}

template <class Value>
Value from_zero_to_one(Value value) {
  return glm::clamp(value, 0.0, 1.0);
}

/// A material's reference to a texture.
struct TextureUse {
  int index = -1;
  int uv_set = 0;
  const tinygltf::Value* transform = nullptr;
};

TextureUse use_with(int index, int uv_set, const tinygltf::Value& transform) {
  const int overriding_set = index_in(member(transform, "texCoord"));
  return {index, overriding_set >= 0 ? overriding_set : std::max(uv_set, 0), &transform};
}

template <class Info>
TextureUse use_of(const Info& info) {
  return use_with(info.index, info.texCoord, member(info.extensions, kTextureTransform));
}

TextureUse use_of(const tinygltf::Value& info) {
  return use_with(index_in(member(info, "index")), index_in(member(info, "texCoord")),
                  member(member(info, "extensions"), kTextureTransform));
}

struct TextureUses {
  /// Under specular-glossiness, the first two are the diffuse and the specular texture.
  TextureUse color, surface, normal, occlusion, emissive;
};

bool is_unlit(const tinygltf::Material& material) {
  return material.extensions.contains("KHR_materials_unlit");
}

TextureUses uses_of(const tinygltf::Material& material) {
  const tinygltf::PbrMetallicRoughness& pbr = material.pbrMetallicRoughness;
  if (is_unlit(material)) return {.color = use_of(pbr.baseColorTexture)};
  TextureUses uses{use_of(pbr.baseColorTexture), use_of(pbr.metallicRoughnessTexture),
                   use_of(material.normalTexture), use_of(material.occlusionTexture),
                   use_of(material.emissiveTexture)};
  if (const tinygltf::Value& old = member(material.extensions, kSpecularGlossiness); old.IsObject()) {
    uses.color = use_of(member(old, "diffuseTexture"));
    uses.surface = use_of(member(old, "specularGlossinessTexture"));
  }
  return uses;
}

/// -1 if the use has no texture, or the texture no image that can be read.
int image_of(const File& file, const TextureUse& use) {
  if (use.index < 0) return -1;
  const tinygltf::Texture& texture = file.at(file.document.textures, use.index, "texture");
  const int webp = index_in(member(member(texture.extensions, kWebpExtension), "source"));
  const int image = texture.source >= 0 ? texture.source : webp;
  if (image >= 0) file.at(file.images, image, "image");
  return image;
}

Wrap wrap_of(int mode) {
  if (mode == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) return Wrap::kClamp;
  return mode == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Wrap::kMirror : Wrap::kRepeat;
}

Mat3 uv_transform_of(const tinygltf::Value& transform) {
  const Vec2 offset = vector_or(member(transform, "offset"), Vec2{0});
  const Vec2 scale = vector_or(member(transform, "scale"), Vec2{1});
  const double degrees = number_or(member(transform, "rotation"), 0) * 180 / std::numbers::pi;
  return texture_transform(scale, degrees, offset);
}

std::vector<TextureUse> every_use(const tinygltf::Material& material) {
  const TextureUses uses = uses_of(material);
  std::vector<TextureUse> all{uses.color, uses.surface, uses.normal, uses.occlusion, uses.emissive};
  for (const ExtensionTexture& row : kExtensionTextures) {
    if (!is_unlit(material))
      all.push_back(use_of(member(member(material.extensions, row.extension), row.key)));
  }
  std::erase_if(all, [](const TextureUse& use) { return use.index < 0; });
  return all;
}

/// A mesh holds two sets of uvs. The first is set 0, unless the material needs two others.
int first_uv_set(const tinygltf::Material& material) {
  std::set<int> sets;
  for (const TextureUse& use : every_use(material)) sets.insert(use.uv_set);
  return sets.size() > 1 ? *sets.begin() : 0;
}

Texture texture_of(const File& file, const tinygltf::Material& material, const TextureUse& use,
                   const Pictures& pictures) {
  const int image = image_of(file, use);
  if (image < 0) return {};
  const int index = file.document.textures[use.index].sampler;
  const tinygltf::Sampler sampler =
      index < 0 ? tinygltf::Sampler() : file.at(file.document.samplers, index, "sampler");
  const bool is_crisp = sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST;
  const bool is_smooth_afar = sampler.minFilter > TINYGLTF_TEXTURE_FILTER_NEAREST;
  return {.picture = pictures[image],
          .filter = is_crisp && !is_smooth_afar ? Filter::kNearest : Filter::kAnisotropic,
          .wrap_u = wrap_of(sampler.wrapS),
          .wrap_v = wrap_of(sampler.wrapT),
          .uses_second_uvs = use.uv_set != first_uv_set(material),
          .uv_transform = uv_transform_of(*use.transform),
          .magnifies_nearest = is_crisp && is_smooth_afar};
}

AlphaMode alpha_mode_of(const File& file, const std::string& name) {
  if (name == "MASK") return AlphaMode::kMask;
  if (name == "BLEND") return AlphaMode::kBlend;
  if (name != "OPAQUE") file.fail(fmt::format("a material has the unknown alphaMode {}", in_quotes(name)));
  return AlphaMode::kOpaque;
}

void read_extensions(const File& file, const tinygltf::Material& source, const Pictures& pictures,
                     Material& material) {
  for (const ExtensionFactor& row : kExtensionFactors) {
    const tinygltf::Value& value = member(member(source.extensions, row.extension), row.key);
    const auto converted = [&](const tinygltf::Value& number) {
      const double given = number.GetNumberAsDouble();
      return row.unit * (row.zero_is_highest && given == 0 ? row.high : std::clamp(given, row.low, row.high));
    };
    // The forms were checked with the rest of the JSON.
    if (const auto* optional = std::get_if<std::optional<double> Material::*>(&row.member)) {
      if (value.IsNumber()) material.** optional = converted(value);
    } else if (value.IsNumber()) {
      material.*std::get<double Material::*>(row.member) = converted(value);
    }
    if (value.IsArray())
      material.*std::get<Vec3 Material::*>(row.member) = {converted(value.Get(0)), converted(value.Get(1)),
                                                          converted(value.Get(2))};
  }
  for (const ExtensionTexture& row : kExtensionTextures) {
    const tinygltf::Value& info = member(member(source.extensions, row.extension), row.key);
    if (Texture texture = texture_of(file, source, use_of(info), pictures))
      material.textures[row.slot] = std::move(texture);
    if (row.scale != nullptr)
      material.*row.scale = std::clamp(number_or(member(info, "scale"), 1), -1e6, 1e6);
  }
}

}  // namespace

MaterialNeeds needs_of(const File& file, const tinygltf::Material& material) {
  const TextureUses uses = uses_of(material);
  const int first = first_uv_set(material);
  MaterialNeeds needs{.attributes = {.tangents = uses.normal.index >= 0, .first_uv_set = first}};
  // Tangents would not turn with a map that is turned or mirrored, as those that shading derives do.
  if (uses.normal.index >= 0) {
    const Mat3 transform = uv_transform_of(*uses.normal.transform);
    if (transform[0].x > 0 && transform[1].y > 0 && transform[0].y == 0)
      needs.attributes.normal_map = uses.normal.uv_set == first ? UvSet::kFirst : UvSet::kSecond;
  }
  if (!is_unlit(material)) {
    needs.attributes.tangents |= material.extensions.contains(kAnisotropy);
    for (const ExtensionTexture& row : kExtensionTextures) {
      needs.attributes.tangents |=
          row.scale != nullptr && member(member(material.extensions, row.extension), row.key).IsObject();
    }
  }
  for (const TextureUse& use : every_use(material)) {
    const int image = image_of(file, use);
    if (image >= 0) needs.images.push_back(image);
    if (image < 0)
      file.warn(fmt::format("texture {} has no PNG, JPEG or WebP image; drawing without it", use.index));
    int& second = needs.attributes.second_uv_set;
    if (second == 0 && use.uv_set != first) second = use.uv_set;
    if (use.uv_set == first || use.uv_set == second) continue;
    file.warn(
        fmt::format("the material {} uses more than two sets of texture coordinates; using set {} for set {}",
                    in_quotes(material.name), second, use.uv_set));
  }
  return needs;
}

std::uint64_t converted_texels(const File& file, const tinygltf::Material& source, const Pictures& pictures) {
  if (!source.extensions.contains(kSpecularGlossiness)) return 0;
  const TextureUses uses = uses_of(source);
  const Texture diffuse = texture_of(file, source, uses.color, pictures);
  const Texture specular = texture_of(file, source, uses.surface, pictures);
  if (!specular) return 0;
  return merged_texels(specular, diffuse) + merged_texels(diffuse ? diffuse : specular, specular);
}

Material read_material(const File& file, const tinygltf::Material& source, const Pictures& pictures) {
  const TextureUses uses = uses_of(source);
  const auto texture = [&](const TextureUse& use) { return texture_of(file, source, use, pictures); };
  const tinygltf::PbrMetallicRoughness& pbr = source.pbrMetallicRoughness;
  Material material;
  for (int i = 0; i < 4; ++i) material.color[i] = from_zero_to_one(pbr.baseColorFactor[i]);
  material.textures[Slot::kColor] = texture(uses.color);
  material.cull = source.doubleSided ? Cull::kNone : Cull::kBack;
  material.alpha = alpha_mode_of(file, source.alphaMode);
  material.cutoff = source.alphaCutoff;
  material.shading = is_unlit(source) ? Shading::kUnlit : Shading::kPbr;
  if (is_unlit(source)) return material;

  if (const tinygltf::Value& old = member(source.extensions, kSpecularGlossiness); old.IsObject()) {
    convert_specular_glossiness(
        {.diffuse = from_zero_to_one(vector_or(member(old, "diffuseFactor"), Vec4{1})),
         .specular = from_zero_to_one(vector_or(member(old, "specularFactor"), Vec3{1})),
         .glossiness = from_zero_to_one(number_or(member(old, "glossinessFactor"), 1)),
         .diffuse_texture = material.textures[Slot::kColor],
         .specular_texture = texture(uses.surface)},
        material);
  } else {
    material.metallic = from_zero_to_one(pbr.metallicFactor);
    material.roughness = from_zero_to_one(pbr.roughnessFactor);
    material.textures[Slot::kMetallicRoughness] = texture(uses.surface);
  }
  material.textures[Slot::kNormal] = texture(uses.normal);
  material.normal_scale = std::clamp(source.normalTexture.scale, -1e6, 1e6);
  material.textures[Slot::kOcclusion] = texture(uses.occlusion);
  material.occlusion_strength = from_zero_to_one(source.occlusionTexture.strength);

  // Without the texture that says where, the whole surface would glow.
  material.textures[Slot::kEmissive] = texture(uses.emissive);
  if (material.textures[Slot::kEmissive] || uses.emissive.index < 0) {
    const tinygltf::Value& strength =
        member(member(source.extensions, "KHR_materials_emissive_strength"), "emissiveStrength");
    for (int i = 0; i < 3; ++i) {
      material.emissive[i] = std::clamp(source.emissiveFactor[i] * number_or(strength, 1), 0.0, 1e6);
    }
  }
  read_extensions(file, source, pictures, material);
  return material;
}

}  // namespace tessera::gltf
