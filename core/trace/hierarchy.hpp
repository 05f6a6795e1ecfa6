#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "core/math/vec.hpp"

namespace tessera {

/// Children of a node, and triangles of a leaf: a ray is tested against this many at once.
inline constexpr int kTreeWidth = 8;
/// No hierarchy has more levels.
inline constexpr int kMostLevels = 48;

/// A box in floats. It starts empty. The fourth coordinates only pad it for vector code.
struct FloatBox {
  Float4 low{std::numeric_limits<float>::max()};
  Float4 high{-std::numeric_limits<float>::max()};

  void add(const FloatBox& other) {
    low = glm::min(low, other.low);
    high = glm::max(high, other.high);
  }
  void add(Float4 point) { add({point, point}); }
  /// Half the surface, to which the chance that a ray meets it is proportional.
  float area() const {
    const Float4 size = high - low;
    return size.x * size.y + size.y * size.z + size.z * size.x;
  }
};

struct alignas(32) TreeNode {
  /// Of each child: the low x, y and z, then the high ones. A missing child has an empty box.
  float planes[6][kTreeWidth];
  /// A node's index, or the complement of a leaf's.
  std::int32_t children[kTreeWidth];
};

/// A bounding volume hierarchy (BVH) over some boxes. Node 0 is the root.
struct Hierarchy {
  std::vector<TreeNode> nodes;
  /// The indices of the boxes, leaf after leaf, and where each leaf starts among them, and the last ends.
  std::vector<std::int32_t> order;
  std::vector<std::int32_t> leaf_starts;
};

/// Splits by the surface area heuristic, over bins (Wald, "On Fast Construction of SAH-based Bounding Volume
/// Hierarchies"). A leaf holds up to `leaf_size` boxes. The result does not depend on the threads.
Hierarchy build_hierarchy(std::span<const FloatBox> boxes, int leaf_size);

/// The same nodes around boxes that have moved. It stays a good hierarchy if they have all moved alike.
Hierarchy refitted(Hierarchy tree, std::span<const FloatBox> boxes);

}  // namespace tessera
