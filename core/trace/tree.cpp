#include "core/trace/tree.hpp"

#include <tbb/parallel_for.h>
#include <algorithm>
#include <cmath>

namespace tessera {
namespace {

/// Only meshes of so few triangles are copied or tested for flatness.
constexpr std::size_t kFewTriangles = 16;
constexpr std::size_t kMostCopies = 4096;

Box box_of_positions(const Mesh& mesh) {
  return {mesh.bounds.low - mesh.origin, mesh.bounds.high - mesh.origin};
}

double reach_of(const Box& box) {
  const Vec3 reach = glm::max(glm::abs(box.low), glm::abs(box.high));
  return std::max({reach.x, reach.y, reach.z});
}

bool lies_in_a_plane(const Mesh& mesh) {
  const Vec3 size = mesh.bounds.size();
  if (size.x == 0 || size.y == 0 || size.z == 0) return true;
  if (mesh.triangles.empty() || mesh.triangles.size() > kFewTriangles) return false;
  const auto corner = [&](int k) { return Vec3(mesh.vertices[mesh.triangles[0][k]].position); };
  const Vec3 normal = glm::cross(corner(1) - corner(0), corner(2) - corner(0));
  return std::ranges::all_of(mesh.vertices, [&](const Vertex& vertex) {
    return std::abs(glm::dot(normal, Vec3(vertex.position) - corner(0))) <
           1e-6 * glm::length(normal) * glm::length(size);
  });
}

bool is_squashed(const Mat3& linear) {
  const Vec3 lengths(glm::length(linear[0]), glm::length(linear[1]), glm::length(linear[2]));
  return !(std::abs(glm::determinant(linear)) > 1e-3 * lengths.x * lengths.y * lengths.z) ||
         std::min({lengths.x, lengths.y, lengths.z}) < 1e-6 * std::max({lengths.x, lengths.y, lengths.z});
}

}  // namespace

TriangleTree::TriangleTree(std::size_t count, const std::function<Corners(std::size_t)>& corners_of) {
  if (count == 0) return;
  std::vector<FloatBox> boxes(count);
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
    for (const Float3& corner : corners_of(i)) boxes[i].add(Float4(corner, 0));
  });
  Hierarchy tree = build_hierarchy(boxes, kTreeWidth);
  boxes = {};
  nodes = std::move(tree.nodes);
  blocks.resize(tree.leaf_starts.size() - 1);
  tbb::parallel_for(std::size_t{0}, blocks.size(), [&](std::size_t leaf) {
    LeafBlock& block = blocks[leaf];
    for (int k = 0; k < kTreeWidth; ++k) {
      block.indices[k] = tree.order[std::min(tree.leaf_starts[leaf] + k, tree.leaf_starts[leaf + 1] - 1)];
      const Corners corners = corners_of(block.indices[k]);
      for (int corner = 0; corner < 3; ++corner)
        for (int axis = 0; axis < 3; ++axis) block.corners[corner][axis][k] = corners[corner][axis];
    }
  });
}

MeshTree::MeshTree(const Mesh& source) : mesh(source), is_flat(lies_in_a_plane(source)) {
  int exponent = 0;
  std::frexp(reach_of(box_of_positions(mesh)), &exponent);
  scale = std::ldexp(1.0, -exponent);
  triangles = TriangleTree(mesh.triangles.size(), [&](std::size_t i) {
    const auto corner = [&](int k) {
      return Float3(Vec3(mesh.vertices[mesh.triangles[i][k]].position) * scale);
    };
    return TriangleTree::Corners{corner(0), corner(1), corner(2)};
  });
}

SceneTree::SceneTree(std::span<const TreeInstance> instances, const Mat3& axes)
    : from_view(axes), traits(instances.size()) {
  const auto to_tree = [&](std::int32_t i) { return Mat4(axes) * instances[i].to_view; };
  std::vector<FloatBox> boxes;
  std::vector<Placed> unsorted;
  for (std::int32_t i = 0; i < std::ssize(instances); ++i) {
    const MeshTree* tree = instances[i].mesh;
    if (tree == nullptr) continue;
    traits[i] = {tree->is_flat, instances[i].is_translucent};
    const Box box = transform_box(to_tree(i), box_of_positions(tree->mesh));
    // Too small for a float to place a ray on it.
    if (!(glm::length(box.size()) > 1e-9 * reach_of(box) && reach_of(box) < 1e6)) continue;
    const std::size_t count = tree->mesh.triangles.size();
    if ((count <= kFewTriangles && owners.size() < kMostCopies) || is_squashed(Mat3(to_tree(i)))) {
      for (std::size_t k = 0; k < count; ++k) owners.push_back({i, static_cast<std::int32_t>(k)});
      continue;
    }
    const double margin = 4e-7 * reach_of(box);
    boxes.push_back({Float4(box.low - margin, 0), Float4(box.high + margin, 0)});
    unsorted.push_back({Mat4(Mat3(tree->scale)) * glm::inverse(to_tree(i)), &tree->triangles, i});
  }
  copies = TriangleTree(owners.size(), [&](std::size_t i) {
    const Owner owner = owners[i];
    const Mesh& mesh = instances[owner.instance].mesh->mesh;
    const Mat4 move = to_tree(owner.instance);
    const auto corner = [&](int k) {
      return Float3(transform_point(move, mesh.vertices[mesh.triangles[owner.triangle][k]].position));
    };
    return TriangleTree::Corners{corner(0), corner(1), corner(2)};
  });
  if (boxes.empty()) return;
  Hierarchy tree = build_hierarchy(boxes, 1);
  nodes = std::move(tree.nodes);
  for (const std::int32_t index : tree.order) placed.push_back(unsorted[index]);
}

}  // namespace tessera
