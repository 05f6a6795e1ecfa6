#include "core/trace/hierarchy.hpp"

#include <tbb/concurrent_vector.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

namespace tessera {
namespace {

constexpr int kBins = 12;

struct Item {
  FloatBox box;
  std::int32_t index;

  /// Doubled.
  Float4 centre() const { return box.low + box.high; }
};

struct Group {
  std::span<Item> items;
  FloatBox box;
  FloatBox centres;
};

Group group_of(std::span<Item> items) {
  Group group{items};
  for (const Item& item : items) {
    group.box.add(item.box);
    group.centres.add(item.centre());
  }
  return group;
}

struct Bin {
  FloatBox box;
  int count = 0;

  void add(const Bin& other) {
    box.add(other.box);
    count += other.count;
  }
  /// A leaf costs the same however full it is.
  float cost(int leaf_size) const {
    const int leaves = (count + leaf_size - 1) / leaf_size;
    return box.area() * static_cast<float>(leaves);
  }
};

/// Puts the items on one side of the cheapest plane first, and counts them. 0 if no plane parts them.
std::size_t partition_by_area(const Group& group, int leaf_size) {
  const Float4 scale = (kBins - 0.001F) / glm::max(group.centres.high - group.centres.low, 1e-30F);
  const auto bins_of = [&](const Item& item) {
    return glm::ivec4((item.centre() - group.centres.low) * scale);
  };
  std::array<std::array<Bin, kBins>, 3> bins;
  for (const Item& item : group.items) {
    const glm::ivec4 at = bins_of(item);
    for (int axis = 0; axis < 3; ++axis) bins[axis][at[axis]].add({item.box, 1});
  }
  float least = std::numeric_limits<float>::infinity();
  int best_axis = 0;
  int best_plane = 0;
  for (int axis = 0; axis < 3; ++axis) {
    std::array<Bin, kBins> above = bins[axis];
    for (int plane = kBins - 2; plane > 0; --plane) above[plane].add(above[plane + 1]);
    Bin below;
    for (int plane = 1; plane < kBins; ++plane) {
      below.add(bins[axis][plane - 1]);
      if (below.count == 0 || above[plane].count == 0) continue;
      const float cost = below.cost(leaf_size) + above[plane].cost(leaf_size);
      if (cost < least) std::tie(least, best_axis, best_plane) = std::tuple(cost, axis, plane);
    }
  }
  // By hand, since libraries differ in the order that they leave.
  std::size_t count = 0;
  for (Item& item : group.items)
    if (bins_of(item)[best_axis] < best_plane) std::swap(item, group.items[count++]);
  return count;
}

class Builder {
 public:
  Builder(std::span<const FloatBox> boxes, int leaf_size)
      : items_(boxes.size()), leaf_size_(leaf_size), leaf_at_(boxes.size()) {
    for (std::size_t i = 0; i < boxes.size(); ++i) items_[i] = {boxes[i], static_cast<std::int32_t>(i)};
  }

  Hierarchy build() {
    add_node(group_of(items_), 0);
    Hierarchy tree{{nodes_.begin(), nodes_.end()}};
    for (std::size_t i = 0; i < items_.size(); ++i) {
      tree.order.push_back(items_[i].index);
      if (std::exchange(leaf_at_[i], static_cast<std::int32_t>(tree.leaf_starts.size())) != 0)
        tree.leaf_starts.push_back(static_cast<std::int32_t>(i));
    }
    tree.leaf_starts.push_back(static_cast<std::int32_t>(items_.size()));
    for (TreeNode& node : tree.nodes)
      for (std::int32_t& child : node.children) child = child < 0 ? ~leaf_at_[~child] : child;
    return tree;
  }

 private:
  bool is_leaf(const Group& group) const { return std::ssize(group.items) <= leaf_size_; }

  /// Splits the largest child until the node is full.
  std::vector<Group> children_of(const Group& group, int level) const {
    // Plain halving from here on ends any list within the limit.
    constexpr int kLevelsByArea = kMostLevels - 32;
    std::vector<Group> children{group};
    children.reserve(kTreeWidth);
    while (children.size() < kTreeWidth) {
      Group& largest = *std::ranges::max_element(
          children, {}, [&](const Group& child) { return is_leaf(child) ? -1 : child.box.area(); });
      if (is_leaf(largest)) break;
      std::size_t count = level < kLevelsByArea ? partition_by_area(largest, leaf_size_) : 0;
      if (count == 0) count = largest.items.size() / 2;
      children.push_back(group_of(largest.items.subspan(count)));
      largest = group_of(largest.items.first(count));
    }
    return children;
  }

  /// Until the end, a leaf is named by its first item.
  std::int32_t add_node(const Group& group, int level) {
    const auto node = nodes_.grow_by(1);
    std::vector<Group> children = children_of(group, level);
    children.resize(kTreeWidth);
    const auto add_child = [&](int k) {
      const Group& child = children[k];
      for (int axis = 0; axis < 3; ++axis) {
        node->planes[axis][k] = child.box.low[axis];
        node->planes[axis + 3][k] = child.box.high[axis];
      }
      if (child.items.empty()) return;
      const auto first = static_cast<std::int32_t>(child.items.data() - items_.data());
      if (is_leaf(child)) leaf_at_[first] = 1;
      node->children[k] = is_leaf(child) ? ~first : add_node(child, level + 1);
    };
    if (group.items.size() > 2000) {
      tbb::parallel_for(0, kTreeWidth, add_child);
    } else {
      for (int k = 0; k < kTreeWidth; ++k) add_child(k);
    }
    return static_cast<std::int32_t>(node - nodes_.begin());
  }

  std::vector<Item> items_;
  int leaf_size_;
  tbb::concurrent_vector<TreeNode> nodes_;
  /// Whether a leaf starts at each item, and in the end which.
  std::vector<std::int32_t> leaf_at_;
};

}  // namespace

Hierarchy build_hierarchy(std::span<const FloatBox> boxes, int leaf_size) {
  return Builder(boxes, leaf_size).build();
}

Hierarchy refitted(Hierarchy tree, std::span<const FloatBox> boxes) {
  std::vector<FloatBox> of_nodes(tree.nodes.size());
  // A child comes after its parent, and no child is node 0.
  for (std::size_t index = tree.nodes.size(); index-- > 0;) {
    TreeNode& node = tree.nodes[index];
    for (int k = 0; k < kTreeWidth; ++k) {
      const std::int32_t child = node.children[k];
      if (child == 0) continue;
      FloatBox box = child > 0 ? of_nodes[child] : FloatBox();
      for (std::int32_t i = child < 0 ? tree.leaf_starts[~child] : 0;
           child < 0 && i < tree.leaf_starts[~child + 1]; ++i)
        box.add(boxes[tree.order[i]]);
      for (int axis = 0; axis < 3; ++axis) {
        node.planes[axis][k] = box.low[axis];
        node.planes[axis + 3][k] = box.high[axis];
      }
      of_nodes[index].add(box);
    }
  }
  return tree;
}

}  // namespace tessera
