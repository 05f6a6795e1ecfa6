#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "core/render/shadow_fit.hpp"
#include "core/render/workshop.hpp"

namespace tessera {

/// The shadow maps of one light, each with its window.
struct Shadow {
  std::vector<ShadowWindow> windows;
  std::vector<ShadowMap> maps;
};

/// Keeps each light's shadow for as long as the light and the casters stay as they are.
class ShadowCache {
 public:
  /// One for each of the snapshot's lights: null if it casts none.
  std::vector<std::shared_ptr<const Shadow>> shadows_of(const Snapshot& snapshot, Workshop& workshop);

 private:
  struct Entry;
  std::mutex mutex_;
  std::vector<std::shared_ptr<Entry>> entries_;
};

}  // namespace tessera
