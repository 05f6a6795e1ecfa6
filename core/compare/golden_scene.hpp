#pragma once

#include <string>
#include <vector>

#include "core/batch/inputs.hpp"
#include "core/compare/golden.hpp"

namespace tessera {

/// One scene, and the pictures that stand for it in a golden folder.
class GoldenScene {
 public:
  /// Throws an `Error` if the scene or its `golden` settings are faulty.
  GoldenScene(Input input, const GoldenRequest& request);

  /// Their paths within the golden folder, in the order of their frames.
  std::vector<std::string> picture_names() const;
  std::vector<std::filesystem::path> files() const { return scene_.files(); }

  /// Renders each picture, and checks or stores it.
  std::vector<Outcome> run();

 private:
  std::string picture_name(int frame) const;
  Outcome check(const std::string& name, const Image& actual) const;
  Outcome update(const std::string& name, const Image& actual) const;

  Input input_;
  const GoldenRequest& request_;
  Warnings warnings_;
  Scene scene_;
  std::vector<int> frames_;
  CompareSettings compare_;
};

/// The shell line that updates the goldens of `scenes` with the request's changes to them.
std::string update_command(const GoldenRequest& request, const std::vector<std::filesystem::path>& scenes,
                           const std::filesystem::path& folder);

}  // namespace tessera
