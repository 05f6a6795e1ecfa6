#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace tessera {

/// Keeps one `Value` for each shared `Source` for as long as that lives. Any thread may use it.
template <class Source, class Value>
class DerivedCache {
 public:
  /// Valid as long as the source lives. A new value is made from the source, which must be quick.
  const Value& of(const std::shared_ptr<const Source>& source) {
    const std::scoped_lock lock(mutex_);
    Entry& entry = entries_[source.get()];
    if (entry.let_go_if_expired()) entry = {source, std::make_unique<Value>(*source)};
    return *entry.value;
  }

  /// Frees the values whose sources are gone, such as the poses of earlier frames.
  void sweep() {
    const std::scoped_lock lock(mutex_);
    for (auto at = entries_.begin(); at != entries_.end();)
      at = at->second.let_go_if_expired() ? entries_.erase(at) : std::next(at);
  }

 private:
  struct Entry {
    std::weak_ptr<const Source> source;
    std::unique_ptr<Value> value;

    /// `expired` alone does not order the value's last uses, on other threads, before its end. The fence
    /// does, and the reset shows that to ThreadSanitizer, which knows no fences.
    bool let_go_if_expired() {
      if (!source.expired()) return false;
      std::atomic_thread_fence(std::memory_order_acquire);
      source.reset();
      return true;
    }
  };

  std::mutex mutex_;
  std::unordered_map<const Source*, Entry> entries_;
};

}  // namespace tessera
