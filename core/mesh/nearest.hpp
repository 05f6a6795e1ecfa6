#pragma once

#include <cstdint>
#include <vector>

#include "core/mesh/surface.hpp"

namespace tessera {

/// The triangle may be collapsed to a line or a point.
double squared_distance(Vec3 point, const std::array<Vec3, 3>& triangle);

/// Finds the triangle that is nearest to a point, in a tree of boxes. Building it takes n·log(n).
class NearestTriangles {
 public:
  /// The surface has triangles, and outlives this.
  explicit NearestTriangles(const Surface& surface);

  struct Found {
    std::uint32_t triangle = 0;
    double squared_distance = 0;
  };

  /// The nearer the `guess`, the quicker. It stops at any triangle whose squared distance is at most
  /// `enough`.
  Found find(Vec3 point, std::uint32_t guess, double enough = 0) const;

  bool has_any_within(Vec3 point, double reach) const;

 private:
  struct Item {
    Float3 centre;
    std::uint32_t triangle;
  };

  void build(std::size_t node, std::size_t begin, std::size_t end);
  void search(std::size_t node, std::size_t begin, std::size_t end, Vec3 point, double enough,
              Found& best) const;

  const Surface& surface_;
  std::vector<Item> items_;
  /// Node `n` has the children `2n` and `2n + 1`, which halve its items.
  std::vector<Box> boxes_;
};

}  // namespace tessera
