#pragma once

#include <array>
#include <span>

#include "core/model/fbx/document.hpp"

namespace tessera::fbx {

/// A "Model" of the file: a mesh, joint, camera or group in its parent.
struct Node {
  /// The properties that clips can change. Each has three numbers in a pose's list.
  static constexpr std::array<std::string_view, 4> kAnimated{"Lcl Translation", "Lcl Rotation", "Lcl Scaling",
                                                             "Visibility"};
  static constexpr std::size_t kNumbers = 3 * kAnimated.size(), kVisibility = kNumbers - 3;

  Node() = default;
  Node(const Object& source, std::size_t parent_index);

  std::size_t parent = 0;
  /// The sum of the offsets and pivots that apply before the turn, and after it.
  Vec3 offset{0}, turned_offset{0}, scaling_pivot{0};
  Mat3 before_turn{1}, after_turn{1};
  /// The axes that it turns about, the first one first.
  std::string_view order = "xyz";
  /// How its parent's scale applies: 0 along its own axes, 1 as in any hierarchy, 2 not at all.
  int inheritance = 1;
  /// Places its mesh, but not its children.
  Mat4 geometric{1};
  bool hides_children = false;
};

/// Appends a node's `kNumbers` as the file has them.
void add_resting_numbers(const Object& source, std::vector<double>& numbers);

struct PlacedNode {
  Mat4 place{1};
  bool is_visible = true;
  /// For its children: its place without its own scale, that scale, and the share of it that it inherited.
  Mat4 unscaled{1};
  Vec3 scale{1}, inherited{1};
};

/// The first node is the root, and parents come before their children.
std::vector<PlacedNode> place_nodes(std::span<const Node> nodes, std::span<const double> numbers);

}  // namespace tessera::fbx
