#pragma once

#include <span>

#include "core/world/snapshot.hpp"

namespace tessera {

/// Degrees, as the camera's keys.
struct ViewAngles {
  double yaw = 0;
  double pitch = 0;
};

/// The side from which to show these instances: `three_quarter`, or the front if they lie in one plane.
/// A model that is a plate with a relief is seen at a slant, which shows the relief's walls.
ViewAngles default_view(std::span<const Instance> instances, std::span<const Material> materials,
                        ViewAngles three_quarter, bool are_models);

}  // namespace tessera
