#include "core/model/gltf/primitive.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "core/base/buffer.hpp"
#include "core/base/limits.hpp"
#include "core/math/numbering.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/clouds.hpp"
#include "core/model/gltf/accessor.hpp"
#include "core/model/gltf/draco.hpp"
#include "core/model/model.hpp"
#include "core/model/readers.hpp"

namespace tessera::gltf {
namespace {

using Attributes = std::map<std::string, int>;

std::vector<std::uint32_t> read_indices(const File& file, int index, std::size_t vertices) {
  std::optional<Accessor> accessor;
  if (index >= 0) accessor.emplace(file, index, 1, 1);
  if (accessor && !accessor->holds_indices()) accessor->fail("holds fractions where indices are needed");
  const std::size_t count = accessor ? accessor->size() : vertices;
  // In a strip, each index makes a triangle.
  file.spend(count, sizeof(Triangle));
  std::vector<std::uint32_t> indices(count);
  for (std::size_t i = 0; i < count; ++i) {
    indices[i] = accessor ? static_cast<std::uint32_t>(static_cast<std::int64_t>(accessor->get(i).x)) : i;
  }
  return indices;
}

/// Returns the vertices that the indices use, and makes the indices point into that list. Many primitives may
/// share one long list of vertices, so the time taken must not depend on its length.
std::vector<std::uint32_t> keep_used_vertices(std::vector<std::uint32_t>& indices, std::size_t vertices) {
  std::vector<std::uint32_t> kept;
  if (vertices <= indices.size()) {
    std::vector<char> used(vertices);
    for (const std::uint32_t index : indices) used[index] = 1;
    if (std::find(used.begin(), used.end(), 0) == used.end()) {
      kept.resize(vertices);
      std::iota(kept.begin(), kept.end(), 0U);
      return kept;
    }
  }
  Numbering<1> numbering(indices.size() / 4);
  for (std::uint32_t& index : indices) index = numbering.number_of({index});
  for (const auto& key : numbering.keys()) kept.push_back(key[0]);
  return kept;
}

void assemble(const File& file, int mode, std::vector<std::uint32_t> indices, RawMesh& raw) {
  const std::size_t count = indices.size();
  switch (mode) {
    case TINYGLTF_MODE_POINTS:
      raw.points = std::move(indices);
      break;
    case TINYGLTF_MODE_LINE:
    case TINYGLTF_MODE_LINE_LOOP:
    case TINYGLTF_MODE_LINE_STRIP:
      for (std::size_t i = 1; i < count; i += mode == TINYGLTF_MODE_LINE ? 2 : 1) {
        raw.lines.push_back({indices[i - 1], indices[i]});
      }
      if (mode == TINYGLTF_MODE_LINE_LOOP && count > 2)
        raw.lines.push_back({indices.back(), indices.front()});
      break;
    case TINYGLTF_MODE_TRIANGLES:
      indices.resize(count - count % 3);
      raw.corners = std::move(indices);
      break;
    case TINYGLTF_MODE_TRIANGLE_STRIP:
      for (std::size_t i = 0; i + 2 < count; ++i) {
        raw.corners.insert(raw.corners.end(), {indices[i], indices[i + 1 + i % 2], indices[i + 2 - i % 2]});
      }
      break;
    case TINYGLTF_MODE_TRIANGLE_FAN:
      for (std::size_t i = 0; i + 2 < count; ++i) {
        raw.corners.insert(raw.corners.end(), {indices[i + 1], indices[i + 2], indices[0]});
      }
      break;
    default:
      file.fail(fmt::format("a primitive has the unknown mode {}", mode));
  }
  check_model_count(file.path, raw.corners.size() / 3, limits::kTriangles, "triangles in one mesh");
}

/// Reads the attributes of a primitive's used vertices.
struct AttributeReader {
  const File& file;
  const std::map<int, Bytes>& unpacked;
  std::size_t vertices = 0;
  std::vector<std::uint32_t> kept;

  Accessor open(int index, int fewest, int most) const {
    const auto found = unpacked.find(index);
    return {file, index, fewest, most, found == unpacked.end() ? nullptr : &found->second};
  }

  /// Empty if there is no such attribute.
  template <class Vector>
  std::vector<Vector> read(const Attributes& attributes, const std::string& name,
                           int fewest = Vector::length()) const {
    const auto found = attributes.find(name);
    if (found == attributes.end()) return {};
    const Accessor accessor = open(found->second, fewest, Vector::length());
    if (accessor.size() < vertices) {
      accessor.fail(fmt::format("has {} values of {} for {} vertices", accessor.size(), name, vertices));
    }
    file.spend(kept.size(), sizeof(Vector));
    std::vector<Vector> values;
    reserve_large(values, kept.size());
    const std::string_view what = name == "NORMAL"               ? "normals"
                                  : name == "TANGENT"            ? "tangents"
                                  : name.starts_with("TEXCOORD") ? "uvs"
                                                                 : "";
    bool is_sound = true;
    for (const std::uint32_t vertex : kept) {
      const std::optional<Vec4> value = what.empty() ? accessor.get(vertex) : accessor.get_if_sound(vertex);
      is_sound &= value.has_value();
      values.emplace_back(value.value_or(Vec4{0}));
    }
    if (!is_sound) warn_of_nan(file.assets.warnings(), file.path, what);
    // A zero normal counts as missing, but tangents are made for a whole mesh.
    if (!is_sound && name == "TANGENT") return {};
    return values;
  }
};

/// Of a vector, its length.
std::vector<Float2> read_scalars(const AttributeReader& reader, const Attributes& attributes,
                                 const std::string& name) {
  std::vector<Float2> values(reader.kept.size(), Float2(kNoScalar, 0));
  const auto found =
      std::ranges::find_if(attributes, [&](const auto& entry) { return is_scalar_named(entry.first, name); });
  if (found == attributes.end()) return values;
  const Accessor accessor = reader.open(found->second, 1, 4);
  if (accessor.size() < reader.vertices)
    accessor.fail(
        fmt::format("has {} values of {} for {} vertices", accessor.size(), found->first, reader.vertices));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::optional<Vec4> value = accessor.get_if_sound(reader.kept[i]);
    if (!value) continue;
    double squares = 0;
    for (int c = 0; c < accessor.components(); ++c) squares += (*value)[c] * (*value)[c];
    values[i].x = static_cast<float>(
        std::clamp(accessor.components() == 1 ? value->x : std::sqrt(squares), -1e29, 1e29));
  }
  return values;
}

void read_influences(const AttributeReader& reader, const Attributes& attributes, Primitive& primitive) {
  for (int set = 0;; ++set) {
    const auto joints = reader.read<Float4>(attributes, fmt::format("JOINTS_{}", set));
    const auto weights = reader.read<Float4>(attributes, fmt::format("WEIGHTS_{}", set));
    if (joints.empty() || weights.empty()) return;
    std::vector<Influence>& influences = primitive.influences.emplace_back(joints.size());
    for (std::size_t vertex = 0; vertex < joints.size(); ++vertex) {
      for (int i = 0; i < 4; ++i) {
        // A joint with no weight may be any number.
        if (weights[vertex][i] <= 0) continue;
        const float joint = joints[vertex][i];
        if (joint < 0 || joint > 0xffff)
          reader.file.fail(fmt::format("joint index {} is out of range", joint));
        influences[vertex].joints[i] = static_cast<std::uint16_t>(joint);
        influences[vertex].weights[i] = weights[vertex][i];
        primitive.joints_needed = std::max(primitive.joints_needed, static_cast<std::size_t>(joint) + 1);
      }
    }
  }
}

}  // namespace

Primitive read_primitive(const File& file, const tinygltf::Primitive& source, AttributeNeeds needs) {
  Unpacked unpacked = unpack_draco(file, source);
  const bool compressed = !unpacked.attributes.empty();
  const Attributes& attributes = source.attributes;
  AttributeReader reader{file, unpacked.attributes};
  reader.vertices = reader.open(attributes.at("POSITION"), 3, 3).size();
  check_model_count(file.path, reader.vertices, limits::kVertices, "vertices in one mesh");

  std::vector<std::uint32_t> indices =
      compressed ? std::move(unpacked.indices) : read_indices(file, source.indices, reader.vertices);
  const auto highest = std::max_element(indices.begin(), indices.end());
  if (highest != indices.end() && *highest >= reader.vertices) {
    file.fail(fmt::format("vertex index {} in accessor {} is out of range; the primitive has {}", *highest,
                          source.indices, reader.vertices));
  }
  if (source.mode == TINYGLTF_MODE_POINTS && !compressed) {
    const Accessor positions = reader.open(attributes.at("POSITION"), 3, 3);
    if (std::erase_if(indices, [&](std::uint32_t index) { return !positions.get_if_sound(index); }) > 0)
      warn_of_nan(file.assets.warnings(), file.path, "points");
  }
  reader.kept = keep_used_vertices(indices, reader.vertices);

  Primitive primitive;
  RawMesh& raw = primitive.raw;
  assemble(file, compressed ? TINYGLTF_MODE_TRIANGLES : source.mode, std::move(indices), raw);
  raw.positions = reader.read<Vec3>(attributes, "POSITION");
  raw.normals = reader.read<Float3>(attributes, "NORMAL");
  raw.uvs = reader.read<Float2>(attributes, fmt::format("TEXCOORD_{}", needs.first_uv_set));
  if (!needs.scalar.empty()) raw.uvs = read_scalars(reader, attributes, needs.scalar);
  raw.colors = reader.read<Float4>(attributes, "COLOR_0", 3);

  for (Float4& color : raw.colors) color = glm::clamp(color, 0.0F, 1.0F);
  // glTF's default material is opaque.
  for (std::size_t i = 0; i < raw.colors.size() && source.material < 0; ++i) raw.colors[i].a = 1;
  if (needs.second_uv_set > 0) {
    raw.second_uvs = reader.read<Float2>(attributes, fmt::format("TEXCOORD_{}", needs.second_uv_set));
    if (raw.second_uvs.empty()) raw.second_uvs = raw.uvs;
  }
  if (needs.tangents && !raw.normals.empty()) raw.tangents = reader.read<Float4>(attributes, "TANGENT");
  if (raw.tangents.empty() && !raw.corners.empty()) primitive.tangents_follow = needs.normal_map;
  for (const Attributes& target : source.targets) {
    MorphTarget& offsets = primitive.targets.emplace_back();
    offsets.positions = reader.read<Float3>(target, "POSITION");
    if (!raw.normals.empty()) offsets.normals = reader.read<Float3>(target, "NORMAL");
    if (!raw.tangents.empty()) offsets.tangents = reader.read<Float3>(target, "TANGENT");
    if (!raw.uvs.empty() && needs.scalar.empty())
      offsets.uvs = reader.read<Float2>(target, fmt::format("TEXCOORD_{}", needs.first_uv_set));
    if (!raw.colors.empty()) offsets.colors = reader.read<Float4>(target, "COLOR_0", 3);
    const bool keeps_alpha =
        !offsets.colors.empty() &&
        (source.material < 0 || reader.open(target.at("COLOR_0"), 3, 4).components() == 3);
    for (std::size_t i = 0; i < offsets.colors.size() && keeps_alpha; ++i) offsets.colors[i].a = 0;
  }
  read_influences(reader, attributes, primitive);
  return primitive;
}

}  // namespace tessera::gltf
