#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tessera/error.hpp"
#include "tessera/image.hpp"
#include "tessera/image_file.hpp"

/// Tessera as a library. Trouble is thrown as a `tessera::Error`, and nothing is printed.
namespace tessera {

struct SceneOptions {
  /// Changes to the scene, each as `--set` takes it: "/image/width=640".
  std::vector<std::string> set;
  /// Any file outside this folder is refused.
  std::optional<std::filesystem::path> asset_root;
  /// 0 for all usable cores. It never changes a pixel.
  int threads = 0;
  /// Gets each warning once, one call at a time, on any thread. What it throws comes out of the call that
  /// warned.
  std::function<void(const std::string&)> on_warning;
};

/// A loaded scene or model. Copies share it, and several threads may render from it at once.
class SceneFile {
 public:
  explicit SceneFile(const std::filesystem::path& path, const SceneOptions& options = {});

  int frames() const;
  double fps() const;

  /// Frames count from 0.
  Image render(int frame = 0) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// By default a comparison is exact, but for the colour under alpha 0.
struct CompareOptions {
  /// In 8-bit levels, per channel.
  int tolerance = 0;
  /// A perceived difference in colour, from 0 to 1.
  std::optional<double> threshold;
  bool ignore_antialiasing = false;
};

struct CompareResult {
  /// 0 if the pictures match. Pictures of different sizes never do.
  std::int64_t different_pixels = 0;
  /// In any one channel, in 8-bit levels.
  int max_difference = 0;
  /// In decibels; infinite for equal pictures.
  double psnr = 0;
  bool same_size = true;
};

CompareResult compare(const Image& expected, const Image& actual, const CompareOptions& options = {});

}  // namespace tessera
