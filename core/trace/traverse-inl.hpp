#if defined(TESSERA_TRACE_TRAVERSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_TRACE_TRAVERSE_INL
#undef TESSERA_TRACE_TRAVERSE_INL
#else
#define TESSERA_TRACE_TRAVERSE_INL
#endif

// Walks the tree, one ray at a time.

#include <bit>
#include <span>
#include <tuple>

#include "core/trace/intersect-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {

/// Calls `visit(leaf)` for the leaves whose boxes the ray meets within `reach`, which may shrink meanwhile,
/// until one returns true. Sorting pays only if it does shrink.
template <bool kNearestFirst, class Visit>
HWY_INLINE bool walk(const TreeNode* nodes, const BoxTest& test, const float& reach, const Visit& visit) {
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
          return Waiting{node.children[std::countr_zero(met)], distances[std::countr_zero(met)]};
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

/// Calls `meet(owner, hits, k)` for triangles that the ray meets within `reach`, until it returns true.
template <bool kNearestFirst, class Meet>
HWY_INLINE void trace(const SceneTree& tree, const Ray& ray, const float& reach, const Meet& meet) {
  const auto among = [&](const TriangleTree& triangles, const BoxTest& boxes, const TriangleTest& test,
                         const auto& owner_of) HWY_ATTR {
    return walk<kNearestFirst>(triangles.nodes.data(), boxes, reach, [&](std::int32_t leaf) HWY_ATTR {
      const LeafBlock& block = triangles.blocks[leaf];
      BlockHits hits;
      for (unsigned met = test(block, reach, hits); met != 0; met &= met - 1)
        if (meet(owner_of(block.indices[std::countr_zero(met)]), hits, std::countr_zero(met))) return true;
      return false;
    });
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
  walk<kNearestFirst>(tree.nodes.data(), boxes, reach, [&](std::int32_t leaf) HWY_ATTR {
    const SceneTree::Placed& placed = tree.placed[leaf];
    const Float3 from = placed.to_mesh * Float4(origin, 1);
    const Float3 way = placed.to_mesh * Float4(direction, 0);
    return among(*placed.triangles, {from, way}, {from, way}, [&](std::int32_t index) {
      return SceneTree::Owner{placed.instance, index};
    });
  });
}

/// The instance that the ray cannot meet.
HWY_INLINE std::int32_t passed_by(const SceneTree& tree, const Ray& ray) {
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
