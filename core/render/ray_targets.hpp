#pragma once

#include "core/render/context.hpp"

namespace tessera {

/// A draw list as rays meet it. It serves any list of the same instances from the same eye.
struct RayTargets {
  RayTargets(const DrawList& list, const TraceKernels& kernels);

  /// Ready for shadow rays. Paths need its other members set.
  TracedScene scene(const DrawList& list, const Lighting& lighting, const Kernels& kernels) const;

  /// The other two point into it.
  std::shared_ptr<const PreparedScene> prepared;
  SceneTree tree;
  Emitters emitters;
  /// As in `TracedScene`.
  std::vector<std::int32_t> around_eye;
  bool solids_may_touch = false;
};

/// Whether any of the snapshot's light needs rays.
bool needs_paths(const Snapshot& snapshot);

std::vector<Sky> skies_of(const Lighting& lighting, RenderContext& context);

/// Whether a light stands out so far that bounced rays all but never find it.
bool has_sun(std::span<const Sky> skies);

/// Within glass, under direct light. More would show as specks.
inline constexpr int kDirectBounces = 3;

}  // namespace tessera
