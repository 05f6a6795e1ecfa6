#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/json/sources.hpp"
#include "tessera/error.hpp"

namespace tessera {

/// One thing that is wrong with a scene.
struct Fault {
  Place place;
  /// Empty for the whole scene, and for a fault of syntax.
  std::string pointer;
  std::string cause;
  /// What to do about it. May be empty.
  std::string hint;
};

/// An `Error` whose message lists faults, and that keeps them apart for programs.
class SceneError : public Error {
 public:
  /// `text` is the whole message but for the first fault's place.
  SceneError(std::vector<Fault> faults, const std::string& text)
      : Error(faults.front().place.text(), text),
        faults_(std::make_shared<const std::vector<Fault>>(std::move(faults))) {}

  const std::vector<Fault>& faults() const { return *faults_; }

 private:
  std::shared_ptr<const std::vector<Fault>> faults_;
};

}  // namespace tessera
