#include "core/compare/golden.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <map>
#include <set>

#include "core/base/files.hpp"
#include "core/base/folders.hpp"
#include "core/base/system/path_text.hpp"
#include "core/batch/file_pattern.hpp"
#include "core/batch/job.hpp"
#include "core/compare/golden_scene.hpp"
#include "core/model/model.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/read/file_cache.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

namespace fs = std::filesystem;

class GoldenRun {
 public:
  GoldenRun(const GoldenRequest& request, const std::function<void(const Outcome&)>& on_outcome)
      : request_(request), on_outcome_(on_outcome), owners_(request, assets_) {}

  std::vector<Outcome> run() {
    // Nothing is written until every scene has told what it reads.
    load_scenes();
    check_outputs();
    for (GoldenScene& scene : scenes_) run_scene(scene);
    for (const GoldenScene& scene : scenes_) {
      for (const std::string& picture : scene.lost_pictures()) {
        if (is_unclaimed(picture)) settle_lost_frame(picture, scene.input());
      }
    }
    // Scenes that are named one by one say nothing about the other pictures.
    if (names_a_folder(request_) && !request_.frames) {
      for (const std::string& picture : pictures_in(request_.folder)) {
        if (is_unclaimed(picture)) settle_unclaimed(picture);
      }
    }
    return std::move(outcomes_);
  }

 private:
  std::vector<Input> find_inputs() const {
    if (request_.folder.empty()) throw Error("--golden", "the name of the folder is empty");
    if (fs::exists(request_.folder) && !fs::is_directory(request_.folder)) {
      throw Error(path_text(request_.folder), "--golden needs a folder, and this is a file");
    }
    // With a misspelt folder, all its scenes' pictures would look like orphans.
    for (const fs::path& path : request_.scenes) {
      if (path == "-") throw Error("-", "this command needs a file, and cannot take a scene on stdin");
      if (!fs::exists(path) && !(request_.load.each && path_text(path).find('{') != std::string::npos) &&
          (!is_renderable_file(path) || request_.action == GoldenAction::kUpdateAndPrune))
        throw Error(path_text(path), "there is no such file or folder");
    }
    InputFilter filter = request_.filter;
    // A scene that has been overwritten with other JSON must fail, not drop out.
    filter.is_known_scene = [&](const Input& input) { return has_goldens(input); };
    std::vector<Input> inputs = expand_rows(request_.scenes, filter, request_.load);
    for (Input& input : inputs) {
      if (input.row) input.name += fmt::format("-{}", input.row->index + 1);
      if (input.variant) input.name += "-" + as_name_part(input.variant_name(request_.load));
    }
    if (inputs.empty()) throw Error(path_text(request_.scenes.front()), "the folder holds no scene or model");
    for (const Input& input : inputs) {
      if (lies_within(input.path, request_.folder)) {
        throw Error(path_text(input.path),
                    fmt::format("the scene lies in the golden folder {}, where textures would be "
                                "taken for goldens; give those a folder of their own",
                                path_text(request_.folder)));
      }
    }
    return inputs;
  }

  bool has_goldens(const Input& input) const {
    std::vector<std::string> pictures{input.name + ".png"};
    for (const std::string& frame : pictures_in(request_.folder / input.name))
      pictures.push_back(input.name + "/" + frame);
    return std::ranges::any_of(pictures, [&](const std::string& picture) {
      const Provenance provenance = provenance_of(request_.folder / picture);
      if (provenance.record) return provenance.record->scene == plain_path(input.path);
      return provenance.is_golden && owners_.scenes_inside(picture) == std::vector{plain_path(input.path)};
    });
  }

  void load_scenes() {
    std::vector<Input> inputs = find_inputs();
    // Scene files go first, since they tell which of the models are only their assets.
    std::stable_partition(inputs.begin(), inputs.end(),
                          [](const Input& input) { return !is_model_file(input.path); });
    std::uintmax_t loaded_bytes = 0;
    for (const Input& input : inputs) {
      listed_.add(input.path);
      if (is_only_an_asset(input)) continue;
      GoldenScene& scene = scenes_.emplace_back(input, request_, owners_);
      for (const fs::path& file : scene.sources().named_files()) assets_.add(file);
      // What a broken scene uses is only guessed.
      if (!is_model_file(input.path) && !scene.is_broken()) {
        for (const fs::path& file : scene.sources().files()) used_by_scene_files_.add(file);
      }
      loaded_bytes += scene.sources().total_bytes();
      if (input.row || (inputs.size() > 1 && loaded_bytes > kKeptFileBytes)) scene.put_aside();
    }
  }

  void check_outputs() const {
    OutputCheck check;
    std::set<std::string> names;
    for (const GoldenScene& scene : scenes_) {
      check.protect(scene.sources());
      std::ranges::copy(scene.picture_names(), std::inserter(names, names.end()));
    }
    // A golden that exists is rewritten only if it changes, so it may be read-only.
    for (const std::string& name : names) {
      const fs::path file = request_.folder / name;
      if (std::error_code missing; request_.action != GoldenAction::kCheck && !assets_.contains(file))
        fs::exists(file, missing) ? check.refuse_overwrite(file) : check.admit(file);
    }
    for (const std::string& picture : pictures_in(request_.folder)) check.protect(request_.folder / picture);
    check_results(request_.compare, names, check);
  }

  bool is_only_an_asset(const Input& input) const {
    if (!is_model_file(input.path) || std::ranges::count(request_.scenes, input.path) > 0) return false;
    return used_by_scene_files_.contains(input.path);
  }

  void run_scene(GoldenScene& scene) {
    const Input& input = scene.input();
    std::vector<Outcome> outcomes;
    try {
      for (const std::string& picture : scene.picture_names()) claim(picture, input);
      outcomes = scene.run();
    } catch (const std::exception& exception) {
      outcomes = {failed_outcome(input.title(), exception)};
      outcomes[0].message += row_note(input, exception);
      broken_.insert(input.name);
    }
    has_other_flags_ |= scene.has_met_other_flags();
    for (Outcome& outcome : outcomes) add(std::move(outcome));
  }

  void claim(const std::string& picture, const Input& input) {
    const fs::path file = request_.folder / picture;
    if (const auto [owner, is_new] = drawn_by_.emplace(picture, input.path); !is_new) {
      throw Error(path_text(input.path), fmt::format("{} is already the golden of {}; rename one of the two",
                                                     path_text(file), path_text(owner->second)));
    }
    claimed_files_.insert(real_path(file));
    if (assets_.contains(file)) {
      throw Error(path_text(input.path),
                  fmt::format("its golden {} is also a scene's texture", path_text(file)));
    }
  }

  bool is_unclaimed(const fs::path& picture) const {
    const fs::path file = real_path(request_.folder / picture);
    if (picture.extension() != ".png" || claimed_files_.contains(file) || assets_.contains(file))
      return false;
    // What lies behind a link to another folder may be anyone's.
    if (real_path((request_.folder / picture).parent_path()) !=
        (real_path(request_.folder) / picture).parent_path())
      return false;
    return std::ranges::none_of(possible_scenes(picture),
                                [&](const std::string& name) { return broken_.contains(name); });
  }

  /// Whether the picture's scene is there, but was excluded or not among those named.
  bool was_left_out(const std::string& picture, const Provenance& provenance) const {
    std::vector<fs::path> scenes = owners_.scenes_inside(picture);
    if (std::error_code missing; provenance.record && fs::exists(provenance.record->scene, missing))
      scenes = {provenance.record->scene};
    return std::ranges::any_of(scenes, [&](const fs::path& scene) { return !listed_.contains(scene); });
  }

  void settle_unclaimed(const std::string& picture) {
    const Provenance provenance = provenance_of(request_.folder / picture);
    if (const std::optional<fs::path> link = owners_.broken_way(picture)) {
      return add(failed_outcome(picture, Error(path_text(*link),
                                               "the link leads nowhere, so the goldens of the "
                                               "scenes behind it cannot be checked")));
    }
    if (was_left_out(picture, provenance) || owners_.is_from_outside(picture, provenance)) return;
    if (provenance.is_golden) return add(settle_orphan(picture));
    add({.name = picture,
         .verdict = Verdict::kOrphan,
         .message = "no scene draws it, and --prune leaves it since Tessera did not store it"});
  }

  void settle_lost_frame(const std::string& picture, const Input& input) {
    claimed_files_.insert(real_path(request_.folder / picture));
    Outcome outcome = settle_orphan(picture);
    if (outcome.verdict == Verdict::kOrphan) {
      outcome.message = path_text(input.path) + " no longer has this frame";
      if (request_.action == GoldenAction::kCheck) outcome.verdict = Verdict::kMissing;
    }
    add(std::move(outcome));
  }

  Outcome settle_orphan(const std::string& picture) const {
    Outcome outcome{.name = picture, .verdict = Verdict::kOrphan, .message = "no scene draws it"};
    if (request_.action != GoldenAction::kUpdateAndPrune) {
      std::vector<std::string> flags = words_of(request_.load);
      for (const std::string& glob : request_.filter.include) flags.insert(flags.end(), {"--include", glob});
      for (const std::string& glob : request_.filter.exclude) flags.insert(flags.end(), {"--exclude", glob});
      flags.emplace_back("--prune");
      // Under other flags than the goldens', that command would rewrite them all.
      if (!has_other_flags_)
        outcome.accept = update_command(request_, request_.scenes, request_.folder, flags);
      return outcome;
    }
    const fs::path file = request_.folder / picture;
    std::error_code trouble;
    if (is_read_only(file)) trouble = std::make_error_code(std::errc::permission_denied);
    if (!trouble) fs::remove(file, trouble);
    if (trouble)
      return failed_outcome(picture, Error(path_text(file), "cannot remove it: " + trouble.message()));
    // This ends at the first folder that is not empty.
    for (fs::path above = fs::path(picture).parent_path(); !above.empty() && !trouble;
         above = above.parent_path()) {
      fs::remove(request_.folder / above, trouble);
    }
    outcome.verdict = Verdict::kPruned;
    return outcome;
  }

  void add(Outcome outcome) { on_outcome_(outcomes_.emplace_back(std::move(outcome))); }

  const GoldenRequest& request_;
  const std::function<void(const Outcome&)>& on_outcome_;
  /// Every file that a scene names.
  FileSet assets_;
  GoldenOwners owners_;
  std::vector<Outcome> outcomes_;
  std::list<GoldenScene> scenes_;
  /// For each picture, the scene that draws it.
  std::map<std::string, fs::path> drawn_by_;
  /// Those pictures with links resolved.
  std::set<fs::path> claimed_files_;
  /// The inputs, those that are only assets included.
  FileSet listed_;
  /// Leaves out what only models read, so that a model under two names is two scenes.
  FileSet used_by_scene_files_;
  /// The names of scenes.
  std::set<std::string> broken_;
  bool has_other_flags_ = false;
};

}  // namespace

bool names_a_folder(const GoldenRequest& request) {
  return std::ranges::any_of(request.scenes, [](const fs::path& path) { return fs::is_directory(path); });
}

std::vector<Outcome> run_goldens(const GoldenRequest& request,
                                 const std::function<void(const Outcome&)>& on_outcome) {
  GoldenRequest sharing = request;
  if (request.load.each) sharing.load.cache = std::make_shared<FileCache>();
  return GoldenRun(sharing, on_outcome).run();
}

}  // namespace tessera
