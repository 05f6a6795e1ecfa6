#pragma once

#include <cstdint>
#include <vector>

#include "core/mesh/surface.hpp"

namespace tessera {

/// Triangles that hang together by their edges.
struct Shell {
  std::uint32_t first_triangle = 0;
  /// Whether each of its edges has an even number of sides, so that it parts an inside from an outside.
  bool is_closed = true;
  /// Closed, and facing inwards without being the wall of a cavity.
  bool is_inside_out = false;
  /// Of a closed shell, whichever way it faces. Negative for a cavity.
  double volume = 0;
  /// The shell that it is a cavity of, or else itself.
  std::uint32_t outer = 0;
};

/// How the triangles of a surface hang together.
struct Shells {
  std::vector<Shell> list;
  /// For each triangle. `kNoIndex` for a collapsed one.
  std::vector<std::uint32_t> shell_of;
  /// For each triangle, whether it faces the other way than most of those that it is joined to.
  std::vector<bool> is_flipped;
  /// For each triangle: 1 if solid lies behind it, -1 if solid lies before it, and 0 if its shell is open.
  std::vector<std::int8_t> facing;
  /// Those with one side, by their points.
  std::vector<Segment> open_edges;
  /// Those with more than two.
  std::vector<Segment> non_manifold_edges;

  bool is_closed() const;
};

/// `starts_face` tells, for each triangle, whether it is the first of a polygon. About linear in the
/// triangles.
Shells find_shells(const Surface& surface, const std::vector<bool>& starts_face);

}  // namespace tessera
