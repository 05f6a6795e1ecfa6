#pragma once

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
    if (entry.source.expired()) entry = {source, std::make_unique<Value>(*source)};
    return *entry.value;
  }

  /// Frees the values whose sources are gone, such as the poses of earlier frames.
  void sweep() {
    const std::scoped_lock lock(mutex_);
    std::erase_if(entries_, [](const auto& item) { return item.second.source.expired(); });
  }

 private:
  struct Entry {
    std::weak_ptr<const Source> source;
    std::unique_ptr<Value> value;
  };

  std::mutex mutex_;
  std::unordered_map<const Source*, Entry> entries_;
};

}  // namespace tessera
