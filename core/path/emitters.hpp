#pragma once

#include <memory>
#include <span>
#include <vector>
#include "core/shade/draw_shading.hpp"

namespace tessera {

/// Whether rays meet the draw. They pass lines, points, balls and screen quads.
inline bool takes_rays(const DrawShading& surface) {
  return surface.draw->primitive == Primitive::kTriangle && !surface.mapping.on_screen && !surface.is_blank;
}

/// The side that is not drawn: 1 for the front, -1 for the back and 0 for none.
inline float culled_side(Cull cull) { return cull == Cull::kFront ? 1 : cull == Cull::kBack ? -1 : 0; }

/// A point on a glowing face, in view space.
struct EmitterSample {
  Float3 point{0};
  /// Out of the face's front.
  Float3 normal{0};
  Float3 radiance{0};
  /// The chance per unit of area.
  float density = 0;
  Cull cull = Cull::kNone;
};

/// The emissive faces of a frame, for picking by their power. Their meshes and materials must outlive it.
class Emitters {
 public:
  explicit Emitters(std::span<const DrawShading> surfaces);

  bool empty() const { return draws_.empty(); }
  EmitterSample sample(Float2 random) const;
  /// The chance that `sample` picks this triangle.
  float chance_of(std::int32_t draw, std::int32_t triangle) const;

 private:
  /// The sum of the powers before each entry, and then of all.
  using Powers = std::vector<double>;

  struct EmittingDraw {
    const Mesh* mesh;
    const Material* material;
    FloatMat4 to_view;
    float handedness;
    /// By triangle. Instances of one mesh and material share it.
    std::shared_ptr<const Powers> powers;
  };

  std::vector<EmittingDraw> draws_;
  Powers powers_{0};
  /// For each draw of the frame, its index among these, or -1.
  std::vector<std::int32_t> indices_;
};

}  // namespace tessera
