#include "core/scene/read/file_cache.hpp"

namespace tessera {

void FileCache::begin_scene() {
  const std::scoped_lock lock(mutex_);
  ++scene_;
  // What has come up again and again is worth keeping for longer.
  std::erase_if(entries_, [&](const auto& item) {
    return scene_ - item.second.last_scene > (item.second.uses > 2 ? 32U : 6U);
  });
}

std::shared_ptr<const void> FileCache::find(const std::string& key, Assets& assets,
                                            const std::function<std::shared_ptr<const void>(Assets&)>& load) {
  const auto use = [&](std::shared_ptr<const Loaded> fresh) {
    const std::scoped_lock lock(mutex_);
    Entry& entry = entries_[key];
    if (!entry.loaded) entry.loaded = std::move(fresh);
    if (entry.loaded) ++entry.uses;
    entry.last_scene = scene_;
    return entry.loaded;
  };
  std::shared_ptr<const Loaded> loaded = use(nullptr);
  if (loaded && loaded->sources->changed_file()) {
    const std::scoped_lock lock(mutex_);
    entries_.erase(key);
    loaded = nullptr;
  }
  if (!loaded) {
    const auto fresh = std::make_shared<Loaded>(Loaded{.sources = std::make_shared<Sources>()});
    Warnings warnings([&](const std::string& place, const std::string& cause) {
      fresh->warnings.emplace_back(place, cause);
    });
    Assets own(warnings, assets.root(), fresh->sources, assets.simd());
    try {
      fresh->item = load(own);
    } catch (const Error&) {
      assets.sources()->add_all(*fresh->sources);
      throw;
    }
    loaded = use(fresh);
  }
  assets.sources()->add_all(*loaded->sources);
  for (const auto& [place, cause] : loaded->warnings) assets.warnings().add(place, cause);
  return loaded->item;
}

}  // namespace tessera
