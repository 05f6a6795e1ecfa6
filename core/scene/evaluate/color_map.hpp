#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/image/picture.hpp"
#include "core/scene/evaluate/track.hpp"
#include "core/world/material.hpp"
#include "core/world/mesh.hpp"

namespace tessera {

/// Colours a mesh by a value. The value becomes the texture point's u and the colours a texture, so that it
/// is the value that is interpolated across a face.
struct ColorMap {
  /// The coordinate that is the value, or none if the mesh comes with its values in u.
  std::optional<int> axis;
  /// Subtracted from a coordinate before it becomes a float.
  double origin = 0;
  /// `settle_color_maps` fills it in if the scene does not.
  Track<Vec2> range;
  bool has_range = false;
  /// Evenly spaced, and blended as the sRGB values that they are.
  std::vector<Vec4> stops;
  std::shared_ptr<const Picture> ramp;

  /// In linear light. `share` runs from 0 to 1.
  Color color_at(double share) const;
  void paint_ramp();

  /// With the values in u, and no colours of its own. `to_object` places it in the space that `axis` is in.
  Mesh applied_to(const Mesh& mesh, const Mat4& to_object) const;

  /// Replaces the material's colour and textures.
  void apply_to(Material& material, double frame) const;
};

}  // namespace tessera
