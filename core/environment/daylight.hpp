#pragma once

#include "core/image/pixels.hpp"

namespace tessera {

struct Daylight {
  /// Of the sun, in degrees: above the horizon, and round from +Z towards +X.
  double elevation = 40;
  double yaw = 60;
  /// From 0 for the clearest air to 1 for a white sky.
  double haze = 0.15;

  bool operator==(const Daylight&) const = default;
};

/// A panorama of the sky with its sun, over grey land. Under a sun at 45 degrees a white floor is about 1.
FloatImage paint_daylight(const Daylight& daylight);

}  // namespace tessera
