#include "core/compare/golden_scene.hpp"

#include <fmt/core.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "core/base/folders.hpp"
#include "core/base/numbers.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/system/process.hpp"
#include "core/base/text.hpp"
#include "core/batch/frames.hpp"
#include "core/batch/memory_budget.hpp"
#include "core/image/codecs.hpp"
#include "core/model/model.hpp"
#include "core/render/renderer.hpp"
#include "core/scene/options/options.hpp"
#include "core/scene/options/view_options.hpp"
#include "core/scene/summary.hpp"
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

/// Within the digits that a model keeps when it is exported as text.
bool is_near(Vec3 a, Vec3 b, const Box& model) {
  return glm::distance(a, b) <= 1e-5 * glm::length(model.size());
}

bool has_same_size(const GoldenRecord& stored, const GoldenRecord& now) {
  return !stored.bounds || !now.bounds || is_near(stored.bounds->size(), now.bounds->size(), *now.bounds);
}

std::string change_inside(const GoldenRecord& stored, const GoldenRecord& now) {
  return stored.facts && now.facts ? describe_change(*stored.facts, *now.facts) : "";
}

bool still_holds(const GoldenRecord& stored, const GoldenRecord& now) {
  return real_path(stored.scene) == real_path(now.scene) && stored.flags == now.flags &&
         has_same_size(stored, now) && change_inside(stored, now).empty() &&
         (!stored.bounds || !now.bounds || is_near(stored.bounds->low, now.bounds->low, *now.bounds));
}

std::string flags_text(std::span<const std::string> words) {
  return words.empty() ? "no flags" : printable_text(shell_line(words));
}

/// In the file's own axes, though a record has those of the upright model.
std::string size_text(const Box& box, bool z_up) {
  return fmt::format("{:g} x {:g} x {:g}", box.size().x, box.size()[z_up ? 2 : 1], box.size()[z_up ? 1 : 2]);
}

std::string rival_text(const std::filesystem::path& rival, const Provenance& provenance) {
  const bool is_sure = provenance.record && provenance.record->scene == rival;
  return fmt::format("it {} the golden of {}", is_sure ? "is" : "may be",
                     printable_text(path_text(rival.lexically_proximate(std::filesystem::current_path()))));
}

}  // namespace

std::vector<int> golden_frames(const Scene& scene, const std::string& place) {
  if (const auto& list = scene.golden().frames)
    return parse_frames(*list, scene.frames(), place + ": /golden/frames");
  std::vector<int> frames{0, scene.frames() / 2, scene.frames() - 1};
  frames.erase(std::unique(frames.begin(), frames.end()), frames.end());
  return frames;
}

GoldenScene::GoldenScene(Input input, const GoldenRequest& request, const GoldenOwners& owners)
    : input_(std::move(input)), request_(request), owners_(owners), warnings_(request.on_warning) {
  LoadOptions changes = request.load;
  changes.asset_root.reset();
  record_ = {plain_path(input_.path), words_of(changes)};
  try {
    const LoadOptions options = input_.options_from(request.load);
    if (options.each) sources_->add_file(*options.each);
    const Scene& scene = scene_.emplace(Scene::load(input_.path, options, warnings_, sources_));
    is_z_up_ = is_model_file(input_.path) && is_z_up(*scene.models().front(), options);
    views_ = view_names(options);
    frame_count_ = scene.frames();
    // These two flags write the key themselves, to list every view.
    has_chosen_frames_ =
        request.frames || (scene.golden().frames && !request.load.cameras && views_.size() < 2);
    compare_ = with_own_leeway(request.compare, scene.golden(), path_text(input_.path));
    frames_ = request.frames
                  ? parse_frames(*request.frames, frame_count_, path_text(input_.path) + ": --frames")
                  : golden_frames(scene, path_text(input_.path));
  } catch (const std::exception&) {
    failure_ = std::current_exception();
  }
}

std::string GoldenScene::picture_name(int frame) const {
  return frame_count_ == 1 ? input_.name + ".png" : fmt::format("{}/{:04}.png", input_.name, frame);
}

std::vector<std::string> GoldenScene::picture_names() const {
  std::vector<std::string> names;
  names.reserve(frames_.size());
  for (const int frame : frames_) names.push_back(picture_name(frame));
  return names;
}

std::vector<std::string> GoldenScene::lost_pictures() const {
  std::vector<std::string> lost;
  if (failure_ || has_chosen_frames_) return lost;
  for (const std::filesystem::path file : pictures_in(request_.folder / input_.name)) {
    const int frame = parse_number<int>(path_text(file.stem())).value_or(-1);
    if (frame < (frame_count_ == 1 ? 0 : frame_count_) || file != fmt::format("{:04}.png", frame)) continue;
    const std::string name = input_.name + "/" + path_text(file);
    const Provenance provenance = provenance_of(request_.folder / name);
    if (provenance.is_golden && !owners_.rival(name, provenance, input_.path)) lost.push_back(name);
  }
  return lost;
}

std::vector<Outcome> GoldenScene::run() {
  if (failure_) std::rethrow_exception(failure_);
  const Scene scene =
      scene_ ? *scene_ : Scene::load(input_.path, input_.options_from(request_.load), warnings_);
  put_aside();
  if (is_model_file(input_.path)) record_.bounds = scene.summary().bounds;
  record_.facts = facts_to_record(scene);

  Renderer renderer(request_.load.simd);
  std::vector<Outcome> outcomes(frames_.size());
  const auto run_frame = [&](std::size_t i) {
    const std::string name = picture_name(frames_[i]);
    try {
      Image actual;
      const FrameReport report = renderer.render(scene.snapshot(frames_[i], warnings_), actual);
      scene.warn_of_fallbacks(report.fallbacks, frames_[i], warnings_);
      outcomes[i] = request_.action == GoldenAction::kCheck ? check(name, actual) : update(name, actual);
    } catch (const std::exception& exception) {
      outcomes[i] = failed_outcome(name, exception);
    }
    if (views_.size() > 1 && frames_[i] < std::ssize(views_)) outcomes[i].view = views_[frames_[i]];
  };
  // A check also holds the stored picture and the difference.
  constexpr int kComparingBytesPerPixel = 16;
  std::size_t begun = 0;
  const auto next = [&](tbb::flow_control& flow) {
    if (begun == frames_.size()) flow.stop();
    return begun++;
  };
  // Isolation keeps a waiting thread from taking up further frames.
  const auto run_alone = [&](std::size_t i) { tbb::this_task_arena::isolate([&] { run_frame(i); }); };
  tbb::parallel_pipeline(frames_in_flight(scene, frames_, {}, kComparingBytesPerPixel),
                         tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, next) &
                             tbb::make_filter<std::size_t, void>(tbb::filter_mode::parallel, run_alone));
  return outcomes;
}

Outcome GoldenScene::check(const std::string& name, const Image& actual) {
  const std::filesystem::path file = request_.folder / name;
  std::optional<Image> expected;
  if (std::filesystem::exists(file)) expected = read_image(file);
  Outcome outcome = judge_pictures(name, expected ? &*expected : nullptr, &actual, compare_);
  if (!expected) outcome.message = "there is no " + path_text(file);

  const Provenance provenance = provenance_of(file);
  const GoldenRecord& stored = provenance.record ? *provenance.record : record_;
  const auto remark = [&](const std::string& text) {
    outcome.remark += (outcome.remark.empty() ? "" : "; ") + text;
  };
  if (stored.flags != record_.flags) {
    has_met_other_flags_ = true;
    remark(fmt::format("the golden was stored with {}, and this check has {}", flags_text(stored.flags),
                       flags_text(record_.flags)));
  }
  if (!has_same_size(stored, record_)) {
    outcome.verdict = Verdict::kDifferent;
    remark(fmt::format("the model's size changed from {} to {}", size_text(*stored.bounds, is_z_up_),
                       size_text(*record_.bounds, is_z_up_)));
  }
  if (const std::string change = change_inside(stored, record_); !change.empty()) {
    outcome.verdict = Verdict::kDifferent;
    remark(change);
  }
  if (!is_failure(outcome.verdict)) return outcome;

  if (const auto rival = expected ? owners_.rival(name, provenance, input_.path) : std::nullopt) {
    remark(rival_text(*rival, provenance));
    return outcome;
  }
  std::vector<std::string> flags = stored.flags;
  for (const std::string& word : words_of({.asset_root = request_.load.asset_root})) flags.push_back(word);
  // Named alone, the scene has no sub-folder to mirror, so the golden folder has to lead there.
  const std::filesystem::path below = std::filesystem::path(input_.name).parent_path();
  // The rows' paths are made from those that were typed.
  outcome.accept = input_.row
                       ? update_command(request_, request_.scenes, request_.folder, flags)
                       : update_command(request_, {input_.path},
                                        below.empty() ? request_.folder : request_.folder / below, flags);
  return outcome;
}

Outcome GoldenScene::update(const std::string& name, const Image& actual) const {
  const std::filesystem::path file = request_.folder / name;
  Outcome outcome{.name = name, .verdict = Verdict::kAdded, .message = "stored as " + path_text(file)};
  if (std::filesystem::exists(file)) {
    outcome.verdict = Verdict::kUpdated;
    try {
      // Exact, whatever the scene tolerates, so that small changes do not add up unseen.
      outcome.difference = compare_images(read_image(file), actual, {});
    } catch (const Error&) {
      outcome.message = "the picture that was there could not be read";
    }
    const Provenance provenance = provenance_of(file);
    const auto rival = owners_.rival(name, provenance, input_.path);
    if (outcome.difference && outcome.difference->passed) {
      if (rival || !provenance.record || still_holds(*provenance.record, record_)) {
        outcome.verdict = Verdict::kSame;
        return outcome;
      }
      outcome.remark = "its record of the scene, flags and geometry was renewed";
    } else if (rival) {
      throw Error(path_text(file),
                  fmt::format("{}, so {} does not replace it; name the folder that the goldens "
                              "mirror, or remove this picture",
                              rival_text(*rival, provenance), path_text(input_.path)));
    } else if (const auto& old = outcome.difference;
               old && old->expected.render_revision == 0 && !old->same_size()) {
      // A golden that has been through an optimiser has lost its marks, but not its size.
      throw Error(path_text(file), "Tessera did not store this picture, so it is not replaced; move it away");
    }
  }
  write_golden(file, actual, record_);
  return outcome;
}

std::string update_command(const GoldenRequest& request, const std::vector<std::filesystem::path>& scenes,
                           const std::filesystem::path& folder, std::span<const std::string> flags) {
  std::vector<std::string> words{request.program, "golden", "update"};
  const auto add_path = [&](const std::string& path) {
    words.push_back(path.starts_with('-') ? "./" + path : path);
  };
  for (const std::filesystem::path& scene : scenes) add_path(path_text(scene));
  words.emplace_back("--golden");
  add_path(path_text(folder));
  words.insert(words.end(), flags.begin(), flags.end());
  return shell_line(words, runs_on_windows() ? windows_shell_word : shell_word);
}

}  // namespace tessera
