#include "core/trace/tree.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "core/base/buffer.hpp"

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

std::vector<FloatBox> boxes_of(std::size_t count,
                               const std::function<TriangleTree::Corners(std::size_t)>& corners_of) {
  std::vector<FloatBox> boxes(count);
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
    for (const Float3& corner : corners_of(i)) boxes[i].add(Float4(corner, 0));
  });
  return boxes;
}

Hierarchy hierarchy_over(std::span<const FloatBox> boxes, int leaf_size, const Hierarchy* earlier = nullptr) {
  if (boxes.empty()) return {};
  return earlier != nullptr ? refitted(*earlier, boxes) : build_hierarchy(boxes, leaf_size);
}

bool is_squashed(const Mat3& linear) {
  const Vec3 lengths(glm::length(linear[0]), glm::length(linear[1]), glm::length(linear[2]));
  return !(std::abs(glm::determinant(linear)) > 1e-3 * lengths.x * lengths.y * lengths.z) ||
         std::min({lengths.x, lengths.y, lengths.z}) < 1e-6 * std::max({lengths.x, lengths.y, lengths.z});
}

/// `boxes` are those of the `entered` instances.
std::vector<SceneTree::Leaf> leaves_of(std::span<const TreeInstance> instances,
                                       std::span<const std::int32_t> entered,
                                       std::span<const FloatBox> boxes) {
  constexpr std::size_t kMostBlocks = 1 << 18;
  FloatBox whole;
  for (const FloatBox& box : boxes) whole.add(box);
  const auto is_large = [&](const FloatBox& box) { return box.area() > 0.02F * whole.area(); };
  float area = 0;
  for (const FloatBox& box : boxes) area += is_large(box) ? box.area() : 0;
  std::vector<SceneTree::Leaf> leaves;
  for (std::int32_t i = 0; i < std::ssize(entered); ++i) {
    const std::size_t blocks = instances[entered[i]].mesh->triangles.blocks.size();
    const bool opens = area > 2 * whole.area() && is_large(boxes[i]) && leaves.size() + blocks <= kMostBlocks;
    for (std::size_t k = 0; k < (opens ? blocks : 1); ++k)
      leaves.push_back({i, opens ? static_cast<std::int32_t>(k) : SceneTree::kWhole});
  }
  return leaves;
}

/// With a margin for the rounding of a ray on its way to the mesh. `outer` is the whole instance's box.
FloatBox box_of_block(const LeafBlock& block, const FloatMat4& from_mesh, const FloatBox& outer) {
  FloatBox box;
  for (const auto& corner : block.corners) {
    for (int k = 0; k < kTreeWidth; ++k)
      box.add(from_mesh * Float4(corner[0][k], corner[1][k], corner[2][k], 1));
  }
  const Float3 reach = glm::max(glm::abs(outer.low), glm::abs(outer.high)) + glm::abs(from_mesh[3]);
  const float margin = 4e-6F * (reach.x + reach.y + reach.z);
  return {box.low - margin, box.high + margin};
}

}  // namespace

TriangleTree::TriangleTree(Hierarchy tree, const std::function<Corners(std::size_t)>& corners_of) {
  if (tree.nodes.empty()) return;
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
  const auto corners_of = [&](std::size_t i) {
    const auto corner = [&](int k) {
      return Float3(Vec3(mesh.vertices[mesh.triangles[i][k]].position) * scale);
    };
    return TriangleTree::Corners{corner(0), corner(1), corner(2)};
  };
  Hierarchy tree = hierarchy_over(boxes_of(mesh.triangles.size(), corners_of), kTreeWidth);
  triangles = TriangleTree(std::move(tree), corners_of);
}

SceneTree::SceneTree(std::span<const TreeInstance> instances, const Mat3& axes,
                     std::shared_ptr<const Shape> earlier)
    : from_view(axes), traits(instances.size()) {
  struct Placement {
    enum { kLeftOut, kSquashed, kSound } kind;
    FloatBox box;
    FloatMat4 to_mesh;
  };
  const auto to_tree = [&](std::size_t i) { return Mat4(axes) * instances[i].to_view; };
  Buffer<Placement> placements(instances.size());
  tbb::parallel_for(std::size_t{0}, instances.size(), [&](std::size_t i) {
    placements[i].kind = Placement::kLeftOut;
    const MeshTree* tree = instances[i].mesh;
    if (tree == nullptr) return;
    traits[i] = {tree->is_flat, instances[i].is_translucent};
    const Mat4 move = to_tree(i);
    const Box box = transform_box(move, box_of_positions(tree->mesh));
    // Too small for a float to place a ray on it.
    if (!(glm::length(box.size()) > 1e-9 * reach_of(box) && reach_of(box) < 1e6)) return;
    placements[i].kind = Placement::kSquashed;
    if (is_squashed(Mat3(move))) return;
    const double margin = 4e-7 * reach_of(box);
    placements[i] = {Placement::kSound,
                     {Float4(box.low - margin, 0), Float4(box.high + margin, 0)},
                     Mat4(Mat3(tree->scale)) * glm::inverse(move)};
  });

  std::vector<std::int32_t> entered;
  std::vector<FloatBox> boxes;
  boxes.reserve(instances.size());
  for (std::int32_t i = 0; i < std::ssize(instances); ++i) {
    if (placements[i].kind == Placement::kLeftOut) continue;
    const std::size_t count = instances[i].mesh->mesh.triangles.size();
    if ((count <= kFewTriangles && owners.size() < kMostCopies) ||
        placements[i].kind == Placement::kSquashed) {
      for (std::size_t k = 0; k < count; ++k) owners.push_back({i, static_cast<std::int32_t>(k)});
    } else {
      entered.push_back(i);
      boxes.push_back(placements[i].box);
    }
  }
  if (earlier && (earlier->placed != entered || earlier->owners != owners)) earlier = nullptr;

  const auto corners_of = [&](std::size_t i) {
    const Owner owner = owners[i];
    const Mesh& mesh = instances[owner.instance].mesh->mesh;
    const Mat4 move = to_tree(owner.instance);
    const auto corner = [&](int k) {
      return Float3(transform_point(move, mesh.vertices[mesh.triangles[owner.triangle][k]].position));
    };
    return TriangleTree::Corners{corner(0), corner(1), corner(2)};
  };
  Hierarchy of_copies = hierarchy_over(boxes_of(owners.size(), corners_of), kTreeWidth,
                                       earlier ? &earlier->of_copies : nullptr);
  const std::vector<Leaf> unsorted = earlier ? earlier->leaves : leaves_of(instances, entered, boxes);
  std::vector<FloatBox> leaf_boxes(unsorted.size());
  tbb::parallel_for(std::size_t{0}, unsorted.size(), [&](std::size_t k) {
    const auto [index, block] = unsorted[k];
    const MeshTree& tree = *instances[entered[index]].mesh;
    leaf_boxes[k] = block == kWhole
                        ? boxes[index]
                        : box_of_block(tree.triangles.blocks[block],
                                       to_tree(entered[index]) * Mat4(Mat3(1 / tree.scale)), boxes[index]);
  });
  Hierarchy of_placed = hierarchy_over(leaf_boxes, 1, earlier ? &earlier->of_placed : nullptr);
  shape = earlier ? std::move(earlier)
                  : std::make_shared<const Shape>(Shape{entered, unsorted, owners, of_placed, of_copies});
  copies = TriangleTree(std::move(of_copies), corners_of);
  nodes = std::move(of_placed.nodes);
  placed.reserve(entered.size());
  for (const std::int32_t i : entered)
    placed.push_back({placements[i].to_mesh, &instances[i].mesh->triangles, i});
  leaves.reserve(unsorted.size());
  for (const std::int32_t k : of_placed.order) {
    const auto [index, block] = unsorted[k];
    leaves.push_back({block == kWhole ? nullptr : &placed[index].triangles->blocks[block], index});
  }
}

}  // namespace tessera
