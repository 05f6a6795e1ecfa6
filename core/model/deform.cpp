#include "core/model/deform.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/base/chunks.hpp"
#include "core/math/transform.hpp"
#include "core/mesh/mesh_steps.hpp"
#include "core/model/clouds.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

struct MovingVertex {
  Vec3 position{0};
  Vec3 normal{0};
  Vec3 tangent{0};
};

void morph(const Primitive& primitive, std::span<const double> weights, std::size_t index,
           MovingVertex& vertex) {
  for (std::size_t i = 0; i < std::min(weights.size(), primitive.targets.size()); ++i) {
    if (weights[i] == 0) continue;
    const MorphTarget& target = primitive.targets[i];
    if (!target.positions.empty()) vertex.position += weights[i] * Vec3(target.positions[index]);
    if (!target.normals.empty()) vertex.normal += weights[i] * Vec3(target.normals[index]);
    if (!target.tangents.empty()) vertex.tangent += weights[i] * Vec3(target.tangents[index]);
  }
  vertex.normal = unit_or_zero(vertex.normal);
  vertex.tangent = unit_or_zero(vertex.tangent);
}

void morph_colors_and_uvs(const Primitive& primitive, std::span<const double> weights, RawMesh& raw) {
  for (std::size_t i = 0; i < std::min(weights.size(), primitive.targets.size()); ++i) {
    const MorphTarget& target = primitive.targets[i];
    for (std::size_t k = 0; k < target.uvs.size(); ++k)
      raw.uvs[k] = to_floats(Vec2(raw.uvs[k]) + weights[i] * Vec2(target.uvs[k]));
    for (std::size_t k = 0; k < target.colors.size(); ++k)
      raw.colors[k] = glm::clamp(Vec4(raw.colors[k]) + weights[i] * Vec4(target.colors[k]), -1e6, 1e6);
  }
  for (Float4& color : raw.colors) color = glm::clamp(color, 0.0F, 1.0F);
}

void skin(const Primitive& primitive, std::span<const Mat4> joints, std::size_t index, MovingVertex& vertex) {
  Mat4 sum{0};
  double total = 0;
  for (const std::vector<Influence>& set : primitive.influences) {
    for (int i = 0; i < 4; ++i) {
      const double weight = set[index].weights[i];
      if (weight > 0) sum += joints[set[index].joints[i]] * weight;
      total += weight;
    }
  }
  // Quantised weights add up to a little more or less than 1, which would pull the vertex towards zero.
  const Mat4 blend = total > 0 ? sum / total : joints[0];
  vertex = {transform_point(blend, vertex.position),
            unit_or_zero(normal_transform(Mat3(blend)) * vertex.normal),
            unit_or_zero(Mat3(blend) * vertex.tangent)};
}

}  // namespace

Mesh mesh_of(const Primitive& primitive, RawMesh raw) {
  Mesh mesh = build_mesh(std::move(raw), primitive.crease);
  find_bulk(mesh);
  if (primitive.tangents_follow) return with_tangents(std::move(mesh), *primitive.tangents_follow);
  return mesh;
}

Mesh deformed_mesh(const Primitive& primitive, std::span<const double> weights,
                   std::span<const Mat4> joints) {
  RawMesh raw = primitive.raw;
  for_chunks(raw.positions.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      MovingVertex vertex{raw.positions[i]};
      if (!raw.normals.empty()) vertex.normal = raw.normals[i];
      if (!raw.tangents.empty()) vertex.tangent = Vec3(raw.tangents[i]);
      morph(primitive, weights, i, vertex);
      if (!joints.empty()) skin(primitive, joints, i, vertex);
      raw.positions[i] = vertex.position;
      if (!raw.normals.empty()) raw.normals[i] = vertex.normal;
      if (!raw.tangents.empty()) raw.tangents[i] = Vec4(vertex.tangent, raw.tangents[i].w);
    }
  });
  morph_colors_and_uvs(primitive, weights, raw);
  return mesh_of(primitive, std::move(raw));
}

Mat4 mirroring_of(const Mat4& joint) {
  Mat4 place{1};
  if (glm::determinant(Mat3(joint)) < 0) place[0][0] = -1;
  return place;
}

Mat4 without_scale(const Mat4& place) {
  const Vec3 back = unit_or_zero(Vec3(place[2]));
  const Vec3 right = unit_or_zero(glm::cross(Vec3(place[1]), back));
  return affine_transform(right == Vec3{0} ? Mat3{1} : Mat3{right, glm::cross(back, right), back},
                          Vec3(place[3]));
}

Mat4 scaled_away(const Mat4& place) { return affine_transform(Mat3(0), Vec3(place[3])); }

void check_node_place(const std::string& file_name, std::size_t node, const Mat4& place) {
  for (int column = 0; column < 4; ++column) {
    if (glm::length(place[column]) <= kLargestCoordinate) continue;
    throw Error(file_name, fmt::format("node {} is moved or scaled by more than 1e37", node));
  }
}

}  // namespace tessera
