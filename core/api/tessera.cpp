#include "tessera/tessera.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "core/api/supplied.hpp"
#include "core/base/text.hpp"
#include "core/base/threads.hpp"
#include "core/batch/passes.hpp"
#include "core/compare/difference.hpp"
#include "core/image/codecs.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/scene.hpp"

namespace tessera {

struct SceneFile::State {
  State(const SceneSource& source, const SceneOptions& options)
      : threads(options.threads == 0 ? usable_cores()
                                     : std::min(options.threads, tbb::info::default_concurrency())),
        warnings([tell = options.on_warning](const std::string& place, const std::string& cause) {
          if (tell) tell(warning_text(place, cause));
        }) {
    if (options.threads < 0) throw Error("", "the number of threads cannot be negative");
    LoadOptions load{.set = options.set,
                     .asset_root = options.asset_root,
                     .supplied = std::make_shared<const Supplied>(supplied_by(source))};
    for (const auto& [name, value] : source.flags) set_flag(load, name, value);
    if (!source.text.empty()) load.text = std::make_shared<const std::string>(source.text);
    const std::filesystem::path path =
        !load.text ? source.path : (source.path.empty() ? "." : source.path) / "-";
    run([&] { scene = Scene::load(path, load, warnings); });
  }

  /// Unlike the program, a library leaves oneTBB's limit on threads as its host has set it. The arena lasts
  /// for one call, so that nothing holds the threads between calls.
  void run(const std::function<void()>& work) const { tbb::task_arena(threads).execute(work); }

  int threads;
  Warnings warnings;
  Scene scene;
  Renderer renderer;
};

SceneFile::SceneFile(const std::filesystem::path& path, const SceneOptions& options)
    : state_(std::make_shared<State>(SceneSource{path}, options)) {}

SceneFile SceneFile::from_source(const SceneSource& source, const SceneOptions& options) {
  SceneFile file;
  file.state_ = std::make_shared<State>(source, options);
  return file;
}

int SceneFile::frames() const { return state_->scene.frames(); }

double SceneFile::fps() const { return state_->scene.fps(); }

std::vector<std::string> SceneFile::part_names() const { return state_->scene.part_names(); }

Image SceneFile::render(int frame) const { return render_view({frame}).color; }

RenderedView SceneFile::render_view(const ViewRequest& request) const {
  if (request.frame < 0 || request.frame >= frames())
    throw Error("",
                fmt::format("there is no frame {}; the scene has frames 0-{}", request.frame, frames() - 1));
  std::vector<PassName> names;
  std::vector<FilmChannel> passes;
  for (const std::string& name : request.passes) {
    const std::optional<PassName> pass = pass_named(name);
    if (!pass && name != "color")
      throw Error("", "unknown pass " + in_quotes(name) + "; choose from color, " + pass_names());
    if (pass) passes.push_back(names.emplace_back(*pass).channel_in(state_->scene));
  }
  RenderedView view;
  state_->run([&] {
    Warnings& warnings = state_->warnings;
    const Scene scene =
        request.camera.empty() ? state_->scene : state_->scene.with_camera(request.camera, warnings);
    const Snapshot snapshot = scene.snapshot(request.frame, warnings);
    if (passes.size() < request.passes.size()) {
      const FrameReport report = state_->renderer.render(
          snapshot, view.color, {.channels = passes, .on_progress = request.on_progress});
      scene.warn_of_fallbacks(report.fallbacks, request.frame, warnings);
    } else if (!passes.empty()) {
      state_->renderer.render_channels(snapshot, passes);
    }
    for (std::size_t i = 0; i < passes.size(); ++i) {
      FloatImage& image = passes[i].image;
      view.passes[names[i].text()] = {image.width, image.height, image.channels, std::move(image.values)};
    }
  });
  return view;
}

void prepare_to_fork() {
  tbb::task_scheduler_handle scheduler{tbb::attach()};
  tbb::finalize(scheduler, std::nothrow);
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
