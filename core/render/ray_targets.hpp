#pragma once

#include "core/render/context.hpp"

namespace tessera {

/// A draw list as rays meet it. It serves any list of the same instances from the same eye.
struct RayTargets {
  explicit RayTargets(const DrawList& list);

  /// Ready for shadow rays. Paths need its other members set.
  TracedScene scene(const DrawList& list, const Lighting& lighting, const Kernels& kernels) const;

  /// The other two point into it.
  std::shared_ptr<const PreparedScene> prepared;
  SceneTree tree;
  Emitters emitters;
};

/// Whether any of the snapshot's light needs rays.
bool needs_paths(const Snapshot& snapshot);

std::vector<Sky> skies_of(const Lighting& lighting, RenderContext& context);

}  // namespace tessera
