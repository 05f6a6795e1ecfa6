#pragma once

#include <algorithm>
#include <cmath>

#include "core/model/material.hpp"
#include "core/model/mesh.hpp"

namespace tessera {

/// Of the balls that the `balls` style draws, in the mesh's own units.
inline double ball_radius(const Mesh& mesh, const Material& material) {
  // Vertices spread over a surface lie about its size over the root of their number apart.
  const double share = std::min(0.04, 0.3 / std::sqrt(static_cast<double>(mesh.vertices.size())));
  const double size = glm::length(mesh.bounds.size());
  return material.ball_radius.value_or(share * (size > 0 ? size : 1));
}

}  // namespace tessera
