#pragma once

#include "core/render/view.hpp"

namespace tessera {

/// The part of the endless ground that has a shadow worth drawing, as a grid of texels along x and z.
class GroundPatch {
 public:
  explicit GroundPatch(const Snapshot& snapshot);

  /// If no shadow is in view.
  bool empty() const { return texels.x == 0; }
  /// `at` counts texels from the corner.
  Vec3 point(Vec2 at) const { return corner_ + Vec3(at.x, 0, at.y) * texel_size_; }
  /// From 1 near the objects to 0 where the shadow must have ended.
  double fade(Vec3 point) const;

  glm::ivec2 texels{0};

 private:
  Vec3 to_clip(Vec3 point) const;
  Box in_view(const Box& area) const;

  View view_;
  Mat4 lens_;
  bool stays_in_view_;
  /// Where the objects and their lamps' shadows lie, and how far beyond that the sky's shadow reaches.
  Box core_;
  double margin_ = 0;
  Vec3 corner_{0};
  double texel_size_ = 0;
};

}  // namespace tessera
