#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/base/assets.hpp"

namespace tessera {

/// Lets the scenes of one run share the models, pictures and fonts that they have in common. What no recent
/// scene has used is dropped. Any thread may use it.
class FileCache {
 public:
  /// Counts a scene, and drops what has grown old.
  void begin_scene();

  /// `load` runs unless the cache has `key`. Either way, `assets` learns of the files that were read and gets
  /// the warnings. What it throws is not kept.
  template <class Item>
  std::shared_ptr<const Item> get(const std::string& key, Assets& assets,
                                  const std::function<std::shared_ptr<const Item>(Assets&)>& load) {
    return std::static_pointer_cast<const Item>(find(key, assets, load));
  }

 private:
  struct Loaded {
    std::shared_ptr<const void> item;
    std::shared_ptr<Sources> sources;
    std::vector<std::pair<std::string, std::string>> warnings;
  };
  struct Entry {
    std::shared_ptr<const Loaded> loaded;
    std::uint64_t last_scene = 0;
    int uses = 0;
  };

  std::shared_ptr<const void> find(const std::string& key, Assets& assets,
                                   const std::function<std::shared_ptr<const void>(Assets&)>& load);

  std::mutex mutex_;
  std::map<std::string, Entry> entries_;
  std::uint64_t scene_ = 0;
};

}  // namespace tessera
