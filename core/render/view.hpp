#pragma once

#include <span>

#include "core/raster/lens.hpp"
#include "core/raster/rect.hpp"
#include "core/raster/samples.hpp"
#include "core/world/snapshot.hpp"

namespace tessera {

/// Where a picture is taken from, by the camera or by a light.
///
/// View space is centred on the eye and scaled to the scene, in double precision. So the floats that kernels
/// work with are near 1, however far from the origin, large or small the scene is.
struct View {
  Vec3 eye{0};
  /// Right, up and back.
  Mat3 axes{1};
  /// The length in view space of one world unit. It is a power of two, so it rounds nothing.
  double unit = 1;
  Lens lens;
  Rect picture;
  /// Its jitter is in `lens` already.
  PixelSampling subframe;

  Vec3 turn(Vec3 direction) const { return direction * axes; }
  Vec3 place(Vec3 point) const { return turn(point - eye) * unit; }
  Vec3 in_world(Vec3 place) const { return eye + axes * place / unit; }
  /// From the positions of the instance's mesh to view space.
  Mat4 from_mesh(const Instance& instance) const;
  Mat4 from_view(const View& other) const;
};

/// The `unit` that brings the farthest of the instances to about 1 from the eye.
double unit_for(std::span<const Instance> instances, Vec3 eye);

View camera_view(const Snapshot& snapshot);

inline bool box_holds_eye(const Mesh& mesh, const Mat4& to_view) {
  const Vec3 eye = Vec3(glm::inverse(to_view)[3]) + mesh.origin;
  return !mesh.bounds.empty() && glm::clamp(eye, mesh.bounds.low, mesh.bounds.high) == eye;
}

}  // namespace tessera
