#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/mesh/shells.hpp"

namespace tessera {

/// What can be said of a shape in numbers. Vertices at one position count as one.
struct Facts {
  /// Of the closed shells, less their cavities.
  double volume = 0;
  double area = 0;
  std::int64_t shells = 0;
  std::int64_t open_edges = 0;
  std::int64_t non_manifold_edges = 0;
  std::int64_t flipped_faces = 0;
  bool inside_out = false;
  /// Whether each shell is.
  bool is_closed = true;
  Box bounds;
  /// The mean and the covariance of the points of its faces. They tell when something has moved or turned.
  Vec3 centroid{0};
  Mat3 spread{0};

  void add(const Facts& other);
  /// `placement` may move, turn, mirror and scale evenly. The bounds are left to the caller.
  Facts placed(const Mat4& placement) const;
  /// What keeps it from being a sound solid, such as "4 open edges". Empty if nothing does.
  std::vector<std::string> faults() const;
};

Facts facts_of(const Surface& surface, const Shells& shells, const std::vector<bool>& starts_face);

}  // namespace tessera
