#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/mesh/mesh_builder.hpp"
#include "core/mesh/tangents.hpp"

// What the rigs of glTF and FBX share.

namespace tessera {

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
  Crease crease = 0;
  /// Set if it has a normal map and no tangents.
  std::optional<UvSet> tangents_follow;
};

/// `raw` is the primitive's own, perhaps deformed.
Mesh mesh_of(const Primitive& primitive, RawMesh raw);

/// Morphs by `weights`, and then skins by `joints`, unless there are none.
Mesh deformed_mesh(const Primitive& primitive, std::span<const double> weights, std::span<const Mat4> joints);

/// The joints alone place a skin. If they mirror it, the mirroring is left to its part's place, which keeps
/// the fronts of its faces as fronts. This is that place.
Mat4 mirroring_of(const Mat4& joint);

/// A camera takes its node's place and turn, but not its scale.
Mat4 without_scale(const Mat4& place);

/// The place of a part that is hidden for now.
Mat4 scaled_away(const Mat4& place);

/// Throws an `Error` if the node is out of a mesh's reach.
void check_node_place(const std::string& file_name, std::size_t node, const Mat4& place);

}  // namespace tessera
