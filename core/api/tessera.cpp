#include "tessera/tessera.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "core/api/supplied.hpp"
#include "core/base/text.hpp"
#include "core/base/threads.hpp"
#include "core/batch/boxes.hpp"
#include "core/batch/passes.hpp"
#include "core/batch/transforms_file.hpp"
#include "core/compare/difference.hpp"
#include "core/image/codecs.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/read/file_cache.hpp"
#include "core/scene/scene.hpp"
#include "core/scene/summary.hpp"

namespace tessera {

struct SceneFile::State {
  using Flags = std::vector<std::pair<std::string, std::string>>;

  State(const SceneSource& source, const SceneOptions& options)
      : threads(options.threads == 0 ? usable_cores()
                                     : std::min(options.threads, tbb::info::default_concurrency())),
        warnings(std::make_shared<Warnings>(
            [tell = options.on_warning](const std::string& place, const std::string& cause) {
              if (tell) tell(warning_text(place, cause));
            })) {
    if (options.threads < 0) throw Error("", "the number of threads cannot be negative");
    load = {.set = options.set,
            .asset_root = options.asset_root,
            .supplied = std::make_shared<const Supplied>(supplied_by(source)),
            .cache = std::make_shared<FileCache>()};
    if (!source.text.empty()) load.text = std::make_shared<const std::string>(source.text);
    path = !load.text ? source.path : (source.path.empty() ? "." : source.path) / "-";
    load_with(source.flags);
  }

  State(const State& other, const Flags& flags)
      : threads(other.threads),
        warnings(other.warnings),
        path(other.path),
        load(other.load),
        renderer(other.renderer) {
    load_with(flags);
  }

  void load_with(const Flags& flags) {
    for (const auto& [name, value] : flags) set_flag(load, name, value);
    run([&] { scene = Scene::load(path, load, *warnings); });
  }

  void require_frame(int frame) const {
    if (frame < 0 || frame >= scene.frames())
      throw Error("",
                  fmt::format("there is no frame {}; the scene has frames 0-{}", frame, scene.frames() - 1));
  }

  /// Unlike the program, a library leaves oneTBB's limit on threads as its host has set it. The arena lasts
  /// for one call, so that nothing holds the threads between calls.
  void run(const std::function<void()>& work) const { tbb::task_arena(threads).execute(work); }

  int threads;
  std::shared_ptr<Warnings> warnings;
  std::filesystem::path path;
  LoadOptions load;
  Scene scene;
  std::shared_ptr<Renderer> renderer = std::make_shared<Renderer>();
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

SceneFile SceneFile::with_flags(const std::vector<std::pair<std::string, std::string>>& flags) const {
  SceneFile file;
  file.state_ = std::make_shared<State>(*state_, flags);
  return file;
}

std::vector<double> SceneFile::bounds() const {
  Box box;
  state_->run([&] { box = state_->scene.summary().bounds; });
  if (box.empty()) return {};
  return {box.low.x, box.low.y, box.low.z, box.high.x, box.high.y, box.high.z};
}

std::string SceneFile::camera(int frame) const {
  state_->require_frame(frame);
  std::string text;
  state_->run([&] {
    const Snapshot snapshot = state_->scene.snapshot(frame, *state_->warnings);
    text = camera_keys({snapshot.camera, snapshot.image});
  });
  return text;
}

Image SceneFile::render(int frame) const { return render_view({frame}).color; }

RenderedView SceneFile::render_view(const ViewRequest& request) const {
  state_->require_frame(request.frame);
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
    Warnings& warnings = *state_->warnings;
    const Scene scene =
        request.camera.empty() ? state_->scene : state_->scene.with_camera(request.camera, warnings);
    const Snapshot snapshot = scene.snapshot(request.frame, warnings);
    const bool wants_color = passes.size() < request.passes.size();
    if (scene.is_random()) passes.push_back({Pass::kPart});
    if (wants_color) {
      const FrameReport report = state_->renderer->render(
          snapshot, view.color, {.channels = passes, .on_progress = request.on_progress});
      scene.warn_of_fallbacks(report.fallbacks, request.frame, warnings);
    } else if (!passes.empty()) {
      state_->renderer->render_channels(snapshot, passes);
    }
    if (scene.is_random())
      warn_if_blank(passes.back().image, scene.world_parts(), "", request.frame, warnings);
    for (std::size_t i = 0; i < names.size(); ++i) {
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
