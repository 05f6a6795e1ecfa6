#pragma once

#include "core/model/fbx/document.hpp"
#include "core/world/material.hpp"

namespace tessera::fbx {

/// Reads materials, and each of their pictures once.
class MaterialReader {
 public:
  explicit MaterialReader(const Document& document);

  Material read(const Object& source);

 private:
  std::shared_ptr<const Picture> picture_of(const Object& texture);
  Texture texture_of(const Object& source);
  void count_texels(std::uint64_t texels);

  const Document& document_;
  /// By the files' names. Of several textures with one file, only one holds it.
  std::map<std::string_view, const Record*> embedded_;
  std::map<std::string_view, std::shared_ptr<const Picture>> pictures_;
  std::uint64_t texels_ = 0;
};

/// The set of uvs that a material's textures ask for. Empty if it has none.
std::string_view uv_set_of(const Object& material);

}  // namespace tessera::fbx
