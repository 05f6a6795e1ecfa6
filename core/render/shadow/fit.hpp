#pragma once

#include <span>
#include <vector>

#include "core/render/view.hpp"

// Chooses what a light's shadow maps cover. The camera has no say in it, so they outlast its moves.
namespace tessera {

/// The view of one shadow map, and the rectangle in it that answers for points.
struct ShadowWindow {
  /// In texels: the room that the filter needs between that rectangle and the edge of the map.
  static constexpr double kRim = 3;

  View view;
  Vec2 low{0};
  Vec2 high{0};
};

struct ShadowPlan {
  /// Those of the casters that can shade anything.
  std::vector<Instance> casters;
  /// The first that holds a point answers for it.
  std::vector<ShadowWindow> windows;
};

/// The maps of one level of detail have about `side` squared texels, or up to three times that around a point
/// light.
ShadowPlan plan_shadow(const Light& light, std::span<const Instance> casters,
                       std::span<const Material> materials, int side);

}  // namespace tessera
