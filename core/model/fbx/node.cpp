#include "core/model/fbx/node.hpp"

#include <algorithm>

#include "core/math/transform.hpp"

namespace tessera::fbx {
namespace {

Mat3 euler_turn(Vec3 degrees, std::string_view order = "xyz") {
  Mat3 turn{1};
  for (const char letter : order) {
    Vec3 one{0};
    one[letter - 'x'] = degrees[letter - 'x'];
    turn = rotation_xyz(one) * turn;
  }
  return turn;
}

}  // namespace

// The FBX SDK's guide, "Computing transformation matrices": T Roff Rp Rpre R Rpost⁻¹ Rp⁻¹ Soff Sp S Sp⁻¹.
Node::Node(const Object& source, std::size_t parent_index)
    : parent(parent_index),
      scaling_pivot(source.vector("ScalingPivot", Vec3(0))),
      inheritance(static_cast<int>(std::clamp(source.number("InheritType", 0), 0.0, 2.0))),
      geometric(scale_turn_move(source.vector("GeometricScaling", Vec3(1)),
                                euler_turn(source.vector("GeometricRotation", Vec3(0))),
                                source.vector("GeometricTranslation", Vec3(0)))) {
  const Vec3 pivot = source.vector("RotationPivot", Vec3(0));
  offset = source.vector("RotationOffset", Vec3(0)) + pivot;
  turned_offset = source.vector("ScalingOffset", Vec3(0)) + scaling_pivot - pivot;
  if (source.number("RotationActive", 1) == 0) return;
  constexpr std::string_view kOrders[] = {"xyz", "xzy", "yzx", "yxz", "zxy", "zyx", "xyz"};
  order = kOrders[static_cast<int>(std::clamp(source.number("RotationOrder", 0), 0.0, 6.0))];
  before_turn = euler_turn(source.vector("PreRotation", Vec3(0)));
  after_turn = glm::transpose(euler_turn(source.vector("PostRotation", Vec3(0))));
}

void add_resting_numbers(const Object& source, std::vector<double>& numbers) {
  for (const Vec3 three :
       {source.vector(Node::kAnimated[0], Vec3(0)), source.vector(Node::kAnimated[1], Vec3(0)),
        source.vector(Node::kAnimated[2], Vec3(1)), Vec3(source.number(Node::kAnimated[3], 1))})
    numbers.insert(numbers.end(), {three.x, three.y, three.z});
}

std::vector<PlacedNode> place_nodes(std::span<const Node> nodes, std::span<const double> numbers) {
  std::vector<PlacedNode> placed(nodes.size());
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    const auto three = [&, own = numbers.subspan(i * Node::kNumbers)](std::size_t k) {
      return Vec3(own[3 * k], own[3 * k + 1], own[3 * k + 2]);
    };
    const Node& node = nodes[i];
    const PlacedNode& parent = placed[node.parent];
    const Mat3 turn = node.before_turn * euler_turn(three(1), node.order) * node.after_turn;
    const Vec3 move = three(0) + node.offset + turn * (node.turned_offset - three(2) * node.scaling_pivot);
    PlacedNode& own = placed[i];
    own.unscaled = node.inheritance == 1 ? parent.place * affine_transform(turn, move)
                                         : parent.unscaled * affine_transform(turn, move * parent.scale);
    own.inherited = node.inheritance == 0 ? parent.scale : node.inheritance == 2 ? parent.inherited : Vec3(1);
    own.scale = three(2) * own.inherited;
    own.place = own.unscaled * scale_turn_move(own.scale, Mat3(1), Vec3(0));
    own.is_visible = three(3).x >= 0.5 && (parent.is_visible || !nodes[node.parent].hides_children);
  }
  return placed;
}

}  // namespace tessera::fbx
