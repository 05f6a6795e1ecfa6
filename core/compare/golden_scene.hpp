#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/sources.hpp"
#include "core/batch/inputs.hpp"
#include "core/compare/golden.hpp"
#include "core/compare/golden_owners.hpp"

namespace tessera {

/// The frames that stand for a scene. One that it lacks is an `Error` at `place`.
std::vector<int> golden_frames(const Scene& scene, const std::string& place);

/// One scene, and the pictures that stand for it in a golden folder.
class GoldenScene {
 public:
  /// Loads the scene. If it or its `golden` settings are faulty, it has no pictures, and `run` throws.
  GoldenScene(Input input, const GoldenRequest& request, const GoldenOwners& owners);

  const Input& input() const { return input_; }
  bool is_broken() const { return failure_ != nullptr; }
  const Sources& sources() const { return *sources_; }

  /// Their paths within the golden folder, in the order of their frames.
  std::vector<std::string> picture_names() const;

  /// Its stored pictures of frames that it no longer has, unless its frames were chosen by hand.
  std::vector<std::string> lost_pictures() const;

  /// Frees the scene's memory. `run` loads it again.
  void put_aside() { scene_.reset(); }

  /// Renders each picture, and checks or stores it.
  std::vector<Outcome> run();

  /// Whether `run` has checked a golden that was stored under other flags.
  bool has_met_other_flags() const { return has_met_other_flags_; }

 private:
  std::string picture_name(int frame) const;
  Outcome check(const std::string& name, const Image& actual);
  Outcome update(const std::string& name, const Image& actual) const;

  Input input_;
  const GoldenRequest& request_;
  const GoldenOwners& owners_;
  GoldenRecord record_;
  std::atomic<bool> has_met_other_flags_ = false;
  Warnings warnings_;
  std::shared_ptr<Sources> sources_ = std::make_shared<Sources>();
  std::optional<Scene> scene_;
  std::exception_ptr failure_;
  int frame_count_ = 1;
  bool has_chosen_frames_ = false;
  bool is_z_up_ = false;
  std::vector<int> frames_;
  std::vector<std::string> views_;
  CompareSettings compare_;
};

/// The shell line that updates the goldens of `scenes`.
std::string update_command(const GoldenRequest& request, const std::vector<std::filesystem::path>& scenes,
                           const std::filesystem::path& folder, std::span<const std::string> flags);

}  // namespace tessera
