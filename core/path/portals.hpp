#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/math/box.hpp"

namespace tessera {

/// A ray that found the sky, in the world.
struct Escape {
  Vec3 origin;
  Vec3 direction;
  double light;
};

/// Where daylight enters a room: a map of the faces of a box around it, learned from the rays that got out.
struct Portals {
  /// Bins along each side of a face. Face 2a + 1 is the high one along axis a, and its rows run along a + 1.
  static constexpr int kSide = 32;
  /// Six faces, and two empty ones that make it a power of two.
  static constexpr int kBins = 8 * kSide * kSide;

  /// `points` are where paths met surfaces. Nothing if the sky is in plain view of them, or out of sight.
  static std::optional<Portals> learned(std::span<const Vec3> points, std::span<const Escape> escapes);

  /// In the world.
  Box box;
  /// The chance of all the bins before each, and then 1.
  std::vector<float> chances;
};

/// Portals in view space.
struct PortalView {
  const Portals* portals = nullptr;
  /// To where the box runs from 0 to 1, and back.
  FloatMat4 to_box{1};
  FloatMat4 from_box{1};
  float volume = 1;
};

}  // namespace tessera
