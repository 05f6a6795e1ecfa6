#pragma once

#include <optional>

#include "core/path/paths.hpp"
#include "core/render/context.hpp"
#include "core/render/view.hpp"

namespace tessera {

/// What a few paths find out about a frame's light before it is drawn: where daylight gets in, and how much
/// light falls where. It depends on that frame alone.
class FirstPass {
 public:
  /// `samples` is how many paths a pixel may get. Without `has_cache` it only finds portals, which add no
  /// bias.
  FirstPass(const TracedScene& scene, const View& view, int samples, bool has_cache, RenderContext& context,
            std::int64_t& rays);

  /// Lets the paths of one subframe use it.
  void guide(const View& view, TracedScene& scene) const;

 private:
  void size_cells(const View& view, std::span<const Probe> seen, int paths);

  std::optional<Portals> portals_;
  std::optional<LightCache> cache_;
  /// In the world: the size of the smallest cells, the distance up to which they serve, and a corner of one.
  double cell_ = 1;
  double reach_ = 1;
  Vec3 corner_{0};
  float blur_ = 0;
};

}  // namespace tessera
