#pragma once

#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <utility>

namespace tessera {

inline std::string warning_text(const std::string& place, const std::string& cause) {
  return place.empty() ? cause : place + ": " + cause;
}

/// Passes each distinct warning on once. Any thread may add to it.
class Warnings {
 public:
  /// Gets whole messages, one call at a time. It may throw an `Error` to make the warning fatal.
  using Listener = std::function<void(const std::string& place, const std::string& cause)>;

  explicit Warnings(Listener listener = {}) : listener_(std::move(listener)) {}

  void add(const std::string& place, const std::string& cause) { add_once(place + cause, place, cause); }

  /// Drops the warning if one with the same `key` was added before.
  void add_once(const std::string& key, const std::string& place, const std::string& cause) {
    const std::scoped_lock lock(mutex_);
    if (seen_.insert(key).second && listener_) listener_(place, cause);
  }

 private:
  Listener listener_;
  std::mutex mutex_;
  std::set<std::string> seen_;
};

}  // namespace tessera
