#include "core/compare/golden_scene.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "core/base/shell.hpp"
#include "core/batch/fallback_warning.hpp"
#include "core/batch/frames.hpp"
#include "core/batch/mentioned_files.hpp"
#include "core/batch/seal.hpp"
#include "core/image/codecs.hpp"
#include "core/render/renderer.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

CompareSettings with_own_leeway(CompareSettings settings, const GoldenSettings& own,
                                const std::string& place) {
  Leeway& leeway = settings.leeway;
  if (own.tolerance) leeway.tolerance = *own.tolerance;
  if (own.threshold) leeway.threshold = own.threshold;
  if (own.max_pixels) leeway.max_pixels = parse_allowance(*own.max_pixels, place + ": /golden/max_pixels");
  for (const GoldenSettings::Rectangle& box : own.ignore)
    leeway.ignore.push_back({box.x, box.y, box.width, box.height});
  return settings;
}

}  // namespace

std::vector<int> golden_frames(const Scene& scene, const std::string& place) {
  if (const auto& list = scene.golden().frames)
    return parse_frames(*list, scene.frames(), place + ": /golden/frames");
  std::vector<int> frames{0, scene.frames() / 2, scene.frames() - 1};
  frames.erase(std::unique(frames.begin(), frames.end()), frames.end());
  return frames;
}

GoldenScene::GoldenScene(Input input, const GoldenRequest& request)
    : input_(std::move(input)), request_(request), warnings_(request.on_warning) {
  try {
    const Scene& scene = scene_.emplace(load_noting_sources(input_.path, request.load, warnings_, sources_));
    is_still_ = scene.frames() == 1;
    compare_ = with_own_leeway(request.compare, scene.golden(), input_.path.string());
    frames_ = golden_frames(scene, input_.path.string());
  } catch (const std::exception&) {
    failure_ = std::current_exception();
  }
}

std::string GoldenScene::picture_name(int frame) const {
  return is_still_ ? input_.name + ".png" : fmt::format("{}/{:04}.png", input_.name, frame);
}

std::vector<std::string> GoldenScene::picture_names() const {
  std::vector<std::string> names;
  names.reserve(frames_.size());
  for (const int frame : frames_) names.push_back(picture_name(frame));
  return names;
}

std::vector<Outcome> GoldenScene::run() {
  if (failure_) std::rethrow_exception(failure_);
  const Scene scene = scene_ ? *scene_ : Scene::load(input_.path, request_.load, warnings_);
  put_aside();
  Renderer renderer(request_.simd);
  std::vector<Outcome> outcomes(frames_.size());
  const auto run_frame = [&](std::size_t i) {
    const std::string name = picture_name(frames_[i]);
    try {
      Image actual;
      const FrameReport report = renderer.render(scene.snapshot(frames_[i], warnings_), actual);
      warn_of_fallbacks(report, scene, frames_[i], warnings_);
      outcomes[i] = request_.action == GoldenAction::kCheck ? check(name, actual) : update(name, actual);
    } catch (const std::exception& exception) {
      outcomes[i] = failed_outcome(name, exception);
    }
  };
  // Isolation keeps a waiting thread from taking up further frames, so memory holds one frame per thread.
  tbb::parallel_for(std::size_t{0}, frames_.size(),
                    [&](std::size_t i) { tbb::this_task_arena::isolate([&] { run_frame(i); }); });
  return outcomes;
}

Outcome GoldenScene::check(const std::string& name, const Image& actual) const {
  const std::filesystem::path file = request_.folder / name;
  std::optional<Image> expected;
  if (std::filesystem::exists(file)) expected = read_image(file);
  Outcome outcome = judge_pictures(name, expected ? &*expected : nullptr, &actual, compare_);
  if (!expected) outcome.message = "there is no " + file.string();
  if (is_failure(outcome.verdict)) {
    // Named alone, the scene has no sub-folder to mirror, so the golden folder has to lead there.
    const std::filesystem::path below = std::filesystem::path(input_.name).parent_path();
    outcome.accept =
        update_command(request_, {input_.path}, below.empty() ? request_.folder : request_.folder / below);
  }
  return outcome;
}

Outcome GoldenScene::update(const std::string& name, const Image& actual) const {
  const std::filesystem::path file = request_.folder / name;
  Outcome outcome{.name = name, .verdict = Verdict::kAdded, .message = "stored as " + file.string()};
  if (std::filesystem::exists(file)) {
    outcome.verdict = Verdict::kUpdated;
    try {
      // Exact, whatever the scene tolerates, so that small changes do not add up unseen.
      outcome.difference = compare_images(read_image(file), actual, {});
      if (outcome.difference->passed) outcome.verdict = Verdict::kSame;
    } catch (const Error&) {
      outcome.message = "the picture that was there could not be read";
    }
  }
  if (outcome.verdict != Verdict::kSame) write_image(file, actual);
  return outcome;
}

std::string update_command(const GoldenRequest& request, const std::vector<std::filesystem::path>& scenes,
                           const std::filesystem::path& folder) {
  std::vector<std::string> words{request.program, "golden", "update"};
  const auto add_path = [&](const std::string& path) {
    words.push_back(path.starts_with('-') ? "./" + path : path);
  };
  for (const std::filesystem::path& scene : scenes) add_path(scene.string());
  words.emplace_back("--golden");
  add_path(folder.string());
  for (std::string& word : words_of(request.load)) words.push_back(std::move(word));
  return shell_line(words);
}

}  // namespace tessera
