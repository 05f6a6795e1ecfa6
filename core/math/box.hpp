#pragma once

#include <limits>

#include "core/math/vec.hpp"

namespace tessera {

/// An axis-aligned box. It starts empty.
struct Box {
  Vec3 low{std::numeric_limits<double>::infinity()};
  Vec3 high{-std::numeric_limits<double>::infinity()};

  bool holds(Vec3 point) const { return glm::clamp(point, low, high) == point; }
  bool empty() const { return !(low.x <= high.x); }
  Vec3 centre() const { return (low + high) / 2.0; }
  Vec3 size() const { return high - low; }
  /// `index` runs from 0 to 7.
  Vec3 corner(int index) const {
    return {index & 1 ? high.x : low.x, index & 2 ? high.y : low.y, index & 4 ? high.z : low.z};
  }

  void add(Vec3 point) { add(Box{point, point}); }
  void add(const Box& other) {
    low = glm::min(low, other.low);
    high = glm::max(high, other.high);
  }
};

/// The box around `box` once it is moved.
inline Box transform_box(const Mat4& affine, const Box& box) {
  if (box.empty()) return {};
  const Vec3 centre = transform_point(affine, box.centre());
  Vec3 reach{0};
  for (int axis = 0; axis < 3; ++axis) reach += glm::abs(Vec3(affine[axis])) * (box.size()[axis] / 2);
  return {centre - reach, centre + reach};
}

}  // namespace tessera
