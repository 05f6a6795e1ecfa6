#pragma once

#include <map>
#include <memory>
#include <mutex>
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

/// A point on a glowing face, in view space. Twelve words, for three vector loads.
struct EmitterSample {
  Float3 point{0};
  /// The chance per unit of area.
  float density = 0;
  /// Out of the face's front.
  Float3 normal{0};
  /// As `culled_side` gives it.
  float culled = 0;
  Float4 radiance{0};
};

/// How much each triangle of a mesh glows under a material, found once. Both must outlive it. Any thread may
/// use it.
class TrianglePowers {
 public:
  /// The sum of the powers before each triangle, and then of all.
  std::shared_ptr<const std::vector<double>> of(const Mesh& mesh, const Material& material) const;

 private:
  mutable std::mutex mutex_;
  mutable std::map<std::pair<const Mesh*, const Material*>, std::shared_ptr<const std::vector<double>>>
      powers_;
};

/// The emissive faces of a frame, for picking by their power. Their meshes and materials must outlive it.
class Emitters {
 public:
  Emitters(std::span<const DrawShading> surfaces, const TrianglePowers& triangles);

  static constexpr int kSide = 64;

  /// Points for a grid of `kSide` by `kSide` random numbers, so that paths need only look one up. Each
  /// subframe gets others. Empty if nothing glows.
  std::vector<EmitterSample> samples(int subframe) const;
  /// The chance that a sample lies on this triangle.
  float chance_of(std::int32_t draw, std::int32_t triangle) const;

 private:
  /// The sum of the powers before each entry, and then of all.
  using Powers = std::vector<double>;

  struct EmittingDraw {
    const Mesh* mesh;
    const Material* material;
    FloatMat4 to_view;
    float handedness;
    float opacity;
    /// By triangle. Instances of one mesh and material share it.
    std::shared_ptr<const Powers> powers;
  };

  EmitterSample sample(Vec2 random) const;

  std::vector<EmittingDraw> draws_;
  Powers powers_{0};
  /// For each draw of the frame, its index among these, or -1.
  std::vector<std::int32_t> indices_;
};

}  // namespace tessera
