#if defined(TESSERA_TRACE_TRAVERSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_TRACE_TRAVERSE_INL
#undef TESSERA_TRACE_TRAVERSE_INL
#else
#define TESSERA_TRACE_TRAVERSE_INL
#endif

// Walks the tree, one ray at a time.

#include <hwy/cache_control.h>

#include <bit>
#include <span>
#include <tuple>
#include <utility>

#include "core/trace/intersect-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Calls `visit(leaf)` for the leaves whose boxes the ray meets within `reach`, which may shrink meanwhile,
/// until one returns true. Sorting pays only if it does shrink. `memory_of(leaf)` is what a visit reads.
template <bool kNearestFirst, class MemoryOf, class Visit>
HWY_INLINE bool walk(const TreeNode* nodes, const BoxTest& test, const float& reach,
                     const MemoryOf& memory_of, const Visit& visit) {
  struct Waiting {
    std::int32_t child;
    float distance;
  };
  Waiting stack[kMostLevels * kTreeWidth];
  int waiting = 0;
  for (std::int32_t next = 0;;) {
    if (next < 0) {
      if (visit(~next)) return true;
    } else {
      const TreeNode& node = nodes[next];
      float distances[kTreeWidth];
      if (unsigned met = test(node, reach, distances); met != 0) {
        const auto first_met = [&] {
          const std::int32_t child = node.children[std::countr_zero(met)];
          // Most of the time goes to waiting for memory.
          const auto* bytes = child < 0 ? reinterpret_cast<const char*>(memory_of(~child))
                                        : reinterpret_cast<const char*>(nodes + child);
          for (std::size_t line = 0; bytes != nullptr && line < sizeof(TreeNode); line += 64)
            hwy::Prefetch(bytes + line);
          return Waiting{child, distances[std::countr_zero(met)]};
        };
        Waiting nearest = first_met();
        for (const int bottom = waiting; (met &= met - 1) != 0;) {
          Waiting other = first_met();
          int at = waiting++;
          if (kNearestFirst && other.distance < nearest.distance) std::swap(other, nearest);
          for (; kNearestFirst && at > bottom && stack[at - 1].distance < other.distance; --at)
            stack[at] = stack[at - 1];
          stack[at] = other;
        }
        next = nearest.child;
        continue;
      }
    }
    do {
      if (waiting == 0) return false;
    } while (stack[--waiting].distance > reach && kNearestFirst);
    next = stack[waiting].child;
  }
}

/// GLM's product, sum for sum. Its own is not inlined into vector code.
HWY_INLINE Float3 moved(const FloatMat4& matrix, const Float3& v, float w) {
  const float* m = glm::value_ptr(matrix);
  float sums[4];
  for (int k = 0; k < 4; ++k) sums[k] = (m[k] * v.x + m[4 + k] * v.y) + (m[8 + k] * v.z + m[12 + k] * w);
  return {sums[0], sums[1], sums[2]};
}

/// Calls `meet(owner, hits, k)` for triangles that the ray meets within `reach`, until it returns true.
template <bool kNearestFirst, class Meet>
HWY_INLINE void trace(const SceneTree& tree, const Ray& ray, const float& reach, const Meet& meet) {
  const auto in_block = [&](const LeafBlock& block, const TriangleTest& test, const auto& owner_of) HWY_ATTR {
    BlockHits hits;
    for (unsigned met = test(block, reach, hits); met != 0; met &= met - 1)
      if (meet(owner_of(block.indices[std::countr_zero(met)]), hits, std::countr_zero(met))) return true;
    return false;
  };
  const auto among = [&](const TriangleTree& triangles, const BoxTest& boxes, const TriangleTest& test,
                         const auto& owner_of) HWY_ATTR {
    return walk<kNearestFirst>(
        triangles.nodes.data(), boxes, reach, [&](std::int32_t leaf) { return &triangles.blocks[leaf]; },
        [&](std::int32_t leaf) HWY_ATTR { return in_block(triangles.blocks[leaf], test, owner_of); });
  };
  const Float3 origin = tree.from_view * ray.origin;
  const Float3 direction = tree.from_view * ray.direction;
  // Instruction sets disagree about NaN.
  if (!(glm::dot(origin, origin) + glm::dot(direction, direction) < 1e30F && reach > 0)) return;
  const BoxTest boxes(origin, direction);
  if (!tree.owners.empty() &&
      among(tree.copies, boxes, {origin, direction}, [&](std::int32_t index) { return tree.owners[index]; }))
    return;
  if (tree.nodes.empty()) return;
  // Triangles are always tested in their mesh's space, so that a hit does not depend on the tree's shape.
  std::int32_t entered = -1;
  TriangleTest test;
  walk<kNearestFirst>(
      tree.nodes.data(), boxes, reach, [&](std::int32_t index) { return tree.leaves[index].block; },
      [&](std::int32_t index) HWY_ATTR {
        const SceneTree::PlacedBlock& leaf = tree.leaves[index];
        const SceneTree::Placed& placed = tree.placed[leaf.placed];
        if (std::exchange(entered, leaf.placed) != leaf.placed)
          test = {moved(placed.to_mesh, origin, 1), moved(placed.to_mesh, direction, 0)};
        const auto owner_of = [&](std::int32_t triangle) {
          return SceneTree::Owner{placed.instance, triangle};
        };
        return leaf.block == nullptr ? among(*placed.triangles, {test.origin, test.direction}, test, owner_of)
                                     : in_block(*leaf.block, test, owner_of);
      });
}

/// The instance that the ray cannot meet.
HWY_INLINE std::int32_t passed_by(const SceneTree& tree, const Ray& ray) {
  if (ray.leaves < kNoInstance) return always_passed(ray.leaves);
  return ray.leaves != kNoInstance && tree.is_flat(ray.leaves) ? ray.leaves : kNoInstance;
}

/// Farther than anything in a tree, and finite.
constexpr float kFarthestHit = 1e20F;

HWY_FLATTEN inline void find_hits(const SceneTree& tree, std::span<const Ray> rays, std::span<Hit> hits) {
  for (std::size_t i = 0; i < rays.size(); ++i) {
    const std::int32_t passed = passed_by(tree, rays[i]);
    Hit best{std::min(rays[i].reach, kFarthestHit)};
    trace<true>(tree, rays[i], best.distance, [&](SceneTree::Owner owner, const BlockHits& met, int k) {
      if (owner.instance != passed && std::tie(met.distance[k], owner.instance, owner.triangle) <
                                          std::tie(best.distance, best.instance, best.triangle))
        best = {met.distance[k], owner.instance, owner.triangle,
                Float2(met.second[k], met.third[k]) / met.total[k]};
      return false;
    });
    hits[i] = best;
  }
}

HWY_FLATTEN inline void find_blockages(const SceneTree& tree, std::span<const Ray> rays,
                                       std::span<Blockage> blockages) {
  for (std::size_t i = 0; i < rays.size(); ++i) {
    const std::int32_t passed = passed_by(tree, rays[i]);
    Blockage found = Blockage::kNone;
    trace<false>(tree, rays[i], std::min(rays[i].reach, kFarthestHit),
                 [&](SceneTree::Owner owner, const BlockHits&, int) {
                   if (owner.instance != passed)
                     found = tree.traits[owner.instance].is_translucent ? Blockage::kOnlyTranslucent
                                                                        : Blockage::kOpaque;
                   return found == Blockage::kOpaque;
                 });
    blockages[i] = found;
  }
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
