#pragma once

#include <algorithm>
#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "core/scene/evaluate/chance.hpp"

namespace tessera {

/// Pictures or models that follow the frame number. It holds only the last few that were asked for, so that
/// memory does not grow with the animation. Any thread may use it.
template <class Item>
class Sequence {
 public:
  using Load = std::function<std::shared_ptr<const Item>(const std::filesystem::path&)>;

  /// Frame 0 shows the first of `files`, which is not empty. With a `chance`, each frame shows any of them,
  /// and their numbers have no gaps.
  Sequence(std::map<int, std::filesystem::path> files, Load load, std::optional<Chance> chance = {})
      : files_(std::move(files)), load_(std::move(load)), chance_(chance) {}

  /// Across a gap in the numbers, and after the end, the one before holds.
  std::shared_ptr<const Item> at(int frame) const {
    constexpr std::size_t kKept = 3;
    const std::int64_t step =
        chance_ ? static_cast<std::int64_t>(chance_->pick(frame, files_.size())) : std::max(frame, 0);
    const auto file = std::prev(files_.upper_bound(
        static_cast<int>(std::min<std::int64_t>(files_.begin()->first + step, files_.rbegin()->first))));
    const auto kept = [&]() -> std::shared_ptr<const Item> {
      const auto found = std::ranges::find(recent_, file->first, &Recent::first);
      return found != recent_.end() ? found->second : nullptr;
    };
    std::unique_lock lock(mutex_);
    if (auto item = kept()) return item;
    // Other frames load their own meanwhile.
    lock.unlock();
    std::shared_ptr<const Item> loaded = load_(file->second);
    lock.lock();
    if (auto item = kept()) return item;
    recent_.emplace_back(file->first, loaded);
    if (recent_.size() > kKept) recent_.pop_front();
    return loaded;
  }

  int length() const { return files_.rbegin()->first - files_.begin()->first + 1; }

 private:
  using Recent = std::pair<int, std::shared_ptr<const Item>>;

  std::map<int, std::filesystem::path> files_;
  Load load_;
  std::optional<Chance> chance_;
  mutable std::mutex mutex_;
  mutable std::deque<Recent> recent_;
};

}  // namespace tessera
