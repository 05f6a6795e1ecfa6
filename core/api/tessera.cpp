#include "tessera/tessera.hpp"

#include <fmt/core.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "core/base/threads.hpp"
#include "core/batch/fallback_warning.hpp"
#include "core/compare/difference.hpp"
#include "core/image/codecs.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

struct SceneFile::State {
  State(const std::filesystem::path& path, const SceneOptions& options)
      : arena(options.threads == 0 ? usable_cores()
                                   : std::min(options.threads, tbb::info::default_concurrency())),
        warnings([tell = options.on_warning](const std::string& place, const std::string& cause) {
          if (tell) tell(warning_text(place, cause));
        }),
        scene(arena.execute([&] {
          return Scene::load(path, {.set = options.set, .asset_root = options.asset_root}, warnings);
        })) {}

  /// Unlike the program, a library leaves oneTBB's limit on threads as its host has set it.
  tbb::task_arena arena;
  Warnings warnings;
  Scene scene;
  Renderer renderer;
};

SceneFile::SceneFile(const std::filesystem::path& path, const SceneOptions& options) {
  if (options.threads < 0) throw Error("", "the number of threads cannot be negative");
  state_ = std::make_shared<State>(path, options);
}

int SceneFile::frames() const { return state_->scene.frames(); }

double SceneFile::fps() const { return state_->scene.fps(); }

Image SceneFile::render(int frame) const {
  if (frame < 0 || frame >= frames()) {
    throw Error("", fmt::format("there is no frame {}; the scene has frames 0-{}", frame, frames() - 1));
  }
  Image image;
  state_->arena.execute([&] {
    const FrameReport report =
        state_->renderer.render(state_->scene.snapshot(frame, state_->warnings), image);
    warn_of_fallbacks(report, state_->scene, frame, state_->warnings);
  });
  return image;
}

CompareResult compare(const Image& expected, const Image& actual, const CompareOptions& options) {
  require_whole(expected);
  require_whole(actual);
  const double threshold = options.threshold.value_or(0);
  if (options.tolerance < 0 || options.tolerance > 255 || !(threshold >= 0 && threshold <= 1)) {
    throw Error("", "the tolerance runs from 0 to 255, and the threshold from 0 to 1");
  }
  const Difference difference = compare_images(expected, actual,
                                               {.tolerance = options.tolerance,
                                                .threshold = options.threshold,
                                                .ignore_antialiasing = options.ignore_antialiasing});
  return {difference.different_pixels, difference.max_difference, difference.psnr, difference.same_size()};
}

}  // namespace tessera
