#pragma once

#include "core/model/deform.hpp"

namespace tinygltf {
struct Primitive;
}

namespace tessera::gltf {

class File;

/// glTF wants faces without normals flat.
inline constexpr double kFlatCrease = 0;

/// What the primitive's material reads of it.
struct AttributeNeeds {
  /// The set of texture coordinates that becomes `second_uvs`, or 0 for none.
  int second_uv_set = 0;
  bool tangents = false;
  int first_uv_set = 0;
  /// The uvs of its normal map, if tangents are to be made from them where the file has none.
  std::optional<UvSet> normal_map{};
  /// The attribute that takes the place of the uvs, if any.
  std::string scalar{};
};

Primitive read_primitive(const File& file, const tinygltf::Primitive& source, AttributeNeeds needs);

}  // namespace tessera::gltf
