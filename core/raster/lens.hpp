#pragma once

#include <algorithm>

#include "core/math/vec.hpp"

namespace tessera {

/// Takes view space, in which the eye is at zero and looks down -Z, to clip space.
///
/// A point (x, y, z, w) of clip space is at the pixel (x/w, y/w), and z/w is its nearness. Nearness is what
/// the depth buffer holds: it grows towards the eye and is linear across the picture of a plane. It is
/// 1/depth in perspective, where a float then keeps its precision at any distance, and else -depth.
struct Lens {
  bool orthographic = false;
  /// The pixel that the view axis goes through.
  Vec2 centre{0};
  /// Pixels per unit: at depth 1, if in perspective. Its y is negative when y is to point up.
  Vec2 scale{1};
  double near = 0;
  double far = 0;

  Mat4 to_clip() const {
    Mat4 m(0);
    m[0].x = scale.x;
    m[1].y = scale.y;
    if (orthographic) {
      m[2].z = 1;
      m[3] = {centre, 0, 1};
    } else {
      m[2] = {-centre, 0, -1};
      m[3].z = 1;
    }
    return m;
  }

  /// Always finite.
  float nearness(double depth) const {
    return static_cast<float>(std::clamp(orthographic ? -depth : 1 / depth, -3e38, 3e38));
  }
};

}  // namespace tessera
