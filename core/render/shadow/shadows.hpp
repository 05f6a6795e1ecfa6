#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "core/render/context.hpp"
#include "core/render/shadow/casters.hpp"
#include "core/render/shadow/fit.hpp"

namespace tessera {

/// A shadow map, and what it covers.
struct ShadowSheet {
  ShadowWindow window;
  ShadowMap map;
};

/// The maps of one light, finest first.
using Shadow = std::vector<std::shared_ptr<const ShadowSheet>>;

bool casts_shadows(const Light& light);

/// Texels about as fine as the picture's pixels. Many lights share the memory of four.
int shadow_map_side(const Snapshot& snapshot);

/// Keeps each light's shadow for as long as the light and the casters stay as they are.
class ShadowCache {
 public:
  /// One for each of the snapshot's lights: empty if it casts none.
  std::vector<Shadow> shadows_of(const Snapshot& snapshot, RenderContext& context);

 private:
  class Entry;

  std::shared_ptr<Entry> entry_for(std::size_t index, const Light& light, int side,
                                   const std::shared_ptr<const Casters>& casters);

  std::mutex mutex_;
  std::vector<std::shared_ptr<Entry>> entries_;
};

}  // namespace tessera
