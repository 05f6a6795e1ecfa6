#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/mesh/mesh_builder.hpp"
#include "core/mesh/tangents.hpp"

namespace tinygltf {
struct Primitive;
}

namespace tessera::gltf {

class File;

/// glTF wants faces without normals flat.
inline constexpr double kFlatCrease = 0;

/// Each list is empty, or has one offset per vertex.
struct MorphTarget {
  std::vector<Float3> positions;
  std::vector<Float3> normals;
  std::vector<Float3> tangents;
  std::vector<Float4> colors;
  std::vector<Float2> uvs;
};

/// Four of the joints that move a vertex.
struct Influence {
  std::array<std::uint16_t, 4> joints{};
  Float4 weights{0};
};

/// One mesh primitive before it is deformed, with only the vertices that it uses.
struct Primitive {
  RawMesh raw;
  std::vector<MorphTarget> targets;
  /// Each has one entry per vertex.
  std::vector<std::vector<Influence>> influences;
  /// How many joints a skin must have for these.
  std::size_t joints_needed = 0;
  Crease crease = kFlatCrease;
  /// Set if it has a normal map and no tangents.
  std::optional<UvSet> tangents_follow;
};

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

/// `raw` is the primitive's own, perhaps deformed.
Mesh mesh_of(const Primitive& primitive, RawMesh raw);

/// Morphs by `weights`, and then skins by `joints`, unless there are none.
Mesh deformed_mesh(const Primitive& primitive, std::span<const double> weights, std::span<const Mat4> joints);

}  // namespace tessera::gltf
