#pragma once

#include <map>
#include <mutex>
#include <nlohmann/json.hpp>

#include "tessera/tessera.hpp"

namespace tessera::js {

/// The public C++ API, for js/src/index.ts. Requests and replies are JSON, in which a number stands for each
/// array.
class Session {
 public:
  /// Takes the host's request, and replies to it, even on failure.
  void serve();

 private:
  nlohmann::json result_of(const nlohmann::json& request);
  nlohmann::json load(const nlohmann::json& request);

  std::map<int, SceneFile> scenes_;
  std::mutex mutex_;
  std::vector<std::string> warnings_;
};

}  // namespace tessera::js
