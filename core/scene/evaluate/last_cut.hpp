#pragma once

#include <algorithm>
#include <memory>
#include <mutex>
#include <vector>

#include "core/mesh/section.hpp"

namespace tessera {

/// Keeps a section's last result, so that one that stands still is cut once and its meshes stay the same.
class LastCut {
 public:
  /// As `cut_section`. Any thread may call it.
  std::shared_ptr<const Sectioned> cut(std::span<const Instance> instances, const HalfSpace& removed,
                                       bool keeps_overlaps, SolidCache& solids) {
    {
      const std::scoped_lock lock(mutex_);
      if (result_ && removed == removed_ && keeps_overlaps == keeps_overlaps_ &&
          std::ranges::equal(instances, instances_))
        return result_;
    }
    // Not under the lock, since a thread that waits for its parallel loops may take up another frame.
    auto result = std::make_shared<const Sectioned>(cut_section(instances, removed, keeps_overlaps, solids));
    const std::scoped_lock lock(mutex_);
    instances_.assign(instances.begin(), instances.end());
    removed_ = removed;
    keeps_overlaps_ = keeps_overlaps;
    return result_ = std::move(result);
  }

 private:
  std::mutex mutex_;
  std::vector<Instance> instances_;
  HalfSpace removed_;
  bool keeps_overlaps_ = false;
  std::shared_ptr<const Sectioned> result_;
};

}  // namespace tessera
