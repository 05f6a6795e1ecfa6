#include "core/model/gltf/variants.hpp"

namespace tessera::gltf {
namespace {

const tinygltf::Value::Array& items_of(const tinygltf::Value& list) {
  static const tinygltf::Value::Array none;
  return list.IsArray() ? list.Get<tinygltf::Value::Array>() : none;
}

}  // namespace

std::vector<std::string> variant_names(const File& file) {
  std::vector<std::string> names;
  for (const tinygltf::Value& variant :
       items_of(member(member(file.document.extensions, kVariantsExtension), "variants")))
    names.push_back(member(variant, "name").Get<std::string>());
  return names;
}

void choose_variant(File& file, std::size_t variant) {
  for (tinygltf::Mesh& mesh : file.document.meshes) {
    for (tinygltf::Primitive& primitive : mesh.primitives) {
      for (const tinygltf::Value& mapping :
           items_of(member(member(primitive.extensions, kVariantsExtension), "mappings"))) {
        for (const tinygltf::Value& index : items_of(member(mapping, "variants"))) {
          if (index_in(index) == static_cast<int>(variant))
            primitive.material = index_in(member(mapping, "material"));
        }
      }
    }
  }
}

}  // namespace tessera::gltf
