#pragma once

#include <vector>

#include "core/environment/radiance_map.hpp"

namespace tessera {

/// A panorama as rays sample it: a texel is picked by how far it outshines the mean, since the rays that a
/// BRDF draws find the rest well enough (Karlík and others, "MIS Compensation").
struct Importance {
  explicit Importance(const FloatImage& panorama);

  /// Each texel's alpha is π times the density with which its directions are picked. Its sides are powers of
  /// two.
  RadianceMap map;
  /// The chance of all the rows before each, and then 1. Empty if nothing stands out.
  std::vector<float> rows;
  /// The same for the texels within each row, row after row.
  std::vector<float> columns;
  /// The sine of the latitude at each edge between rows.
  std::vector<float> heights;
  /// The largest alpha: 0.25 if all directions were picked alike, and hundreds for a sun.
  float peak = 0;
};

}  // namespace tessera
