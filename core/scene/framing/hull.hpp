#pragma once

#include <span>
#include <vector>

#include "core/world/snapshot.hpp"

namespace tessera {

/// At most 8·grid² points whose convex hull holds all of `points`, and is larger by no more than a grid cell.
std::vector<Vec3> enclosing_points(std::span<const Vec3> points, int grid);

/// How many points `mesh_points` gives at most.
std::size_t mesh_point_count(const Mesh& mesh, int grid);

/// The vertices that the style draws or, if they are more, their `enclosing_points`.
std::vector<Vec3> mesh_points(const Mesh& mesh, DrawStyle style, int grid);

}  // namespace tessera
