#pragma once

#include <memory>
#include <vector>

#include "core/model/gltf/file.hpp"
#include "core/model/gltf/primitive.hpp"
#include "core/world/material.hpp"

namespace tessera::gltf {

/// By image. Null where the image is missing or was not decoded.
using Pictures = std::vector<std::shared_ptr<const Picture>>;

/// What must be read from the file before a material can be drawn.
struct MaterialNeeds {
  std::vector<int> images;
  AttributeNeeds attributes;
};

MaterialNeeds needs_of(const File& file, const tinygltf::Material& material);

/// How many texels `read_material` would make, to convert the material from specular-glossiness.
std::uint64_t converted_texels(const File& file, const tinygltf::Material& source, const Pictures& pictures);

Material read_material(const File& file, const tinygltf::Material& source, const Pictures& pictures);

/// The older way to state a material, from KHR_materials_pbrSpecularGlossiness.
struct SpecularGlossiness {
  Color diffuse{1};
  Vec3 specular{1};
  double glossiness = 1;
  Texture diffuse_texture;
  /// Specular colour, with glossiness as alpha.
  Texture specular_texture;
};

/// Sets the material's colour, metallic and roughness, and their textures, so that it looks as alike as it
/// can.
void convert_specular_glossiness(const SpecularGlossiness& old, Material& material);

}  // namespace tessera::gltf
