#pragma once

#include <map>
#include <vector>

#include "core/trace/ray.hpp"

namespace tessera {

/// The solids that paths are inside, as stacks that share their lower parts. A path holds the number of its
/// stack, or `kNoInstance` for none. Where solids overlap, the one that it entered last fills the space.
class MediaStacks {
 public:
  std::int32_t top(std::int32_t stack) const { return stack < 0 ? kNoInstance : entries_[stack].first; }
  std::int32_t popped(std::int32_t stack) const { return stack < 0 ? kNoInstance : entries_[stack].second; }

  std::int32_t pushed(std::int32_t stack, std::int32_t solid) {
    const auto [found, is_new] =
        numbers_.try_emplace({solid, stack}, static_cast<std::int32_t>(entries_.size()));
    if (is_new) entries_.push_back(found->first);
    return found->second;
  }

  bool holds(std::int32_t stack, std::int32_t solid) const {
    return stack >= 0 && (top(stack) == solid || holds(popped(stack), solid));
  }

  std::int32_t without(std::int32_t stack, std::int32_t solid) {
    if (!holds(stack, solid)) return stack;
    return top(stack) == solid ? popped(stack) : pushed(without(popped(stack), solid), top(stack));
  }

  /// Once no path is left.
  void clear() { *this = {}; }

 private:
  /// The solid on top, and the stack under it.
  using Entry = std::pair<std::int32_t, std::int32_t>;

  std::vector<Entry> entries_;
  std::map<Entry, std::int32_t> numbers_;
};

}  // namespace tessera
