#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/world/snapshot.hpp"

// What of a mesh can show in a picture.
namespace tessera {

inline bool draws_every_vertex(DrawStyle style) {
  return style == DrawStyle::kPoints || style == DrawStyle::kBalls;
}

/// The vertices that a face, line or point uses, or all if the style draws them. Rising.
std::vector<std::uint32_t> drawn_vertices(const Mesh& mesh, DrawStyle style);

/// Whether its placement squeezes it so far that the style draws nothing.
bool is_scaled_away(const Instance& instance, DrawStyle style);

/// Whether it draws faces alone, and none of them has an area.
bool lacks_area(const Mesh& mesh, DrawStyle style);

bool is_fully_transparent(const Material& material);

/// Whether culling leaves next to nothing for a distant viewer in this direction. Judged by a sample of
/// faces.
bool faces_away(std::span<const Instance> instances, std::span<const Material> materials, Vec3 to_viewer);

}  // namespace tessera
