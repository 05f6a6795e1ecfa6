#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/mapping/bilinear.hpp"

namespace tessera {

/// Reads "X,Y". Anything else is an `Error` at `place`.
Vec2 parse_corner(std::string_view text, const std::string& place);

/// Reads four of "X,Y". Throws an `Error` at `place` unless they go round a convex outline, either way.
Quad2 parse_corners(std::span<const std::string> words, const std::string& place);

/// Twice the signed area of the triangle that a corner makes with its two neighbours.
inline double turn_at(const Quad2& quad, int corner) {
  return cross(quad[(corner + 1) % 4] - quad[corner], quad[(corner + 3) % 4] - quad[corner]);
}

}  // namespace tessera
