#include "core/compare/golden.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <map>
#include <set>

#include "core/base/folders.hpp"
#include "core/batch/job.hpp"
#include "core/compare/golden_scene.hpp"
#include "core/model/model.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

namespace fs = std::filesystem;

/// The names of the scenes that could draw a picture: "a/0012.png" is a still of "a/0012" or a frame of "a".
std::vector<std::string> possible_scenes(const fs::path& picture) {
  std::vector<std::string> names{fs::path(picture).replace_extension().string()};
  if (picture.has_parent_path() &&
      picture.stem().string().find_first_not_of("0123456789") == std::string::npos) {
    names.push_back(picture.parent_path().string());
  }
  return names;
}

/// `path` has no extension.
bool scene_exists(const fs::path& path) {
  std::error_code no_folder;
  const fs::directory_iterator entries(fs::absolute(path).parent_path(), no_folder);
  return std::any_of(begin(entries), end(entries), [&](const fs::directory_entry& entry) {
    return entry.path().stem() == path.filename() && is_renderable_file(entry.path());
  });
}

class GoldenRun {
 public:
  GoldenRun(const GoldenRequest& request, const std::function<void(const Outcome&)>& on_outcome)
      : request_(request), on_outcome_(on_outcome) {}

  std::vector<Outcome> run() {
    // Nothing is written until every scene has told what it reads.
    load_scenes();
    protect_inputs();
    for (GoldenScene& scene : scenes_) run_scene(scene);
    // Scenes that are named one by one say nothing about the other pictures.
    if (names_a_folder(request_)) {
      for (const std::string& picture : pictures_in(request_.folder)) {
        if (is_orphan(picture)) add(settle_orphan(picture));
      }
    }
    return std::move(outcomes_);
  }

 private:
  std::vector<Input> find_inputs() const {
    if (request_.folder.empty()) throw Error("--golden", "the name of the folder is empty");
    if (fs::exists(request_.folder) && !fs::is_directory(request_.folder)) {
      throw Error(request_.folder.string(), "--golden needs a folder, and this is a file");
    }
    // With a misspelt folder, all its scenes' pictures would look like orphans.
    for (const fs::path& path : request_.scenes) {
      if (!fs::exists(path) &&
          (!is_renderable_file(path) || request_.action == GoldenAction::kUpdateAndPrune))
        throw Error(path.string(), "there is no such file or folder");
    }
    std::vector<Input> inputs = expand_inputs(request_.scenes, is_renderable_file);
    if (inputs.empty()) throw Error(request_.scenes.front().string(), "the folder holds no scene or model");
    for (const Input& input : inputs) {
      if (lies_within(input.path, request_.folder)) {
        throw Error(input.path.string(),
                    fmt::format("the scene lies in the golden folder {}, where textures would be "
                                "taken for goldens; give those a folder of their own",
                                request_.folder.string()));
      }
    }
    return inputs;
  }

  void load_scenes() {
    std::vector<Input> inputs = find_inputs();
    // Scene files go first, since they tell which of the models are only their assets.
    std::stable_partition(inputs.begin(), inputs.end(),
                          [](const Input& input) { return !is_model_file(input.path); });
    std::uintmax_t loaded_bytes = 0;
    for (const Input& input : inputs) {
      if (is_only_an_asset(input)) continue;
      GoldenScene& scene = scenes_.emplace_back(input, request_);
      for (const fs::path& file : scene.sources().files()) {
        assets_.add(file);
        if (!is_model_file(input.path)) used_by_scene_files_.add(file);
      }
      a_scene_file_is_broken_ |= scene.is_broken() && !is_model_file(input.path);
      loaded_bytes += scene.sources().total_bytes();
      if (inputs.size() > 1 && loaded_bytes > kKeptFileBytes) scene.put_aside();
    }
  }

  void protect_inputs() const {
    ProtectedFiles inputs = assets_;
    for (const std::string& picture : pictures_in(request_.folder)) inputs.add(request_.folder / picture);
    std::vector<std::string> names;
    for (const GoldenScene& scene : scenes_)
      std::ranges::copy(scene.picture_names(), std::back_inserter(names));
    refuse_overwrites(request_.compare, names, inputs);
  }

  bool is_only_an_asset(const Input& input) const {
    if (!is_model_file(input.path) || std::ranges::count(request_.scenes, input.path) > 0) return false;
    // What a broken scene file uses is not known for sure, so then only a model that has pictures counts as a
    // scene.
    const fs::path stem = request_.folder / input.name;
    const bool has_pictures = fs::exists(stem.string() + ".png") || fs::is_directory(stem);
    return used_by_scene_files_.contains(input.path) || (a_scene_file_is_broken_ && !has_pictures);
  }

  void run_scene(GoldenScene& scene) {
    const Input& input = scene.input();
    std::vector<Outcome> outcomes;
    try {
      for (const std::string& picture : scene.picture_names()) claim(picture, input);
      outcomes = scene.run();
      drawn_.insert(input.name);
    } catch (const std::exception& exception) {
      outcomes = {failed_outcome(input.path.string(), exception)};
      broken_.insert(input.name);
    }
    for (Outcome& outcome : outcomes) add(std::move(outcome));
  }

  void claim(const std::string& picture, const Input& input) {
    const fs::path file = request_.folder / picture;
    if (const auto [owner, is_new] = owners_.emplace(picture, input.path); !is_new) {
      throw Error(input.path.string(), fmt::format("{} is already the golden of {}; rename one of the two",
                                                   file.string(), owner->second.string()));
    }
    claimed_files_.insert(real_path(file));
    if (assets_.contains(file)) {
      throw Error(input.path.string(), fmt::format("its golden {} is also a scene's texture", file.string()));
    }
  }

  bool is_orphan(const fs::path& picture) const {
    const fs::path file = real_path(request_.folder / picture);
    if (picture.extension() != ".png" || claimed_files_.contains(file) || assets_.contains(file))
      return false;
    // What lies behind a link to another folder may be anyone's.
    if (real_path((request_.folder / picture).parent_path()) !=
        (real_path(request_.folder) / picture).parent_path())
      return false;
    return std::ranges::none_of(possible_scenes(picture), [&](const std::string& name) {
      return broken_.contains(name) || (!drawn_.contains(name) && was_left_out(name));
    });
  }

  /// Whether such a scene lies beside one that was named alone.
  bool was_left_out(const std::string& name) const {
    std::set<fs::path> folders;
    for (const fs::path& path : request_.scenes) {
      if (!fs::is_directory(path)) folders.insert(path.parent_path());
    }
    return std::ranges::any_of(folders, [&](const fs::path& folder) { return scene_exists(folder / name); });
  }

  Outcome settle_orphan(const std::string& picture) const {
    Outcome outcome{.name = picture, .verdict = Verdict::kOrphan, .message = "no scene draws it"};
    if (request_.action != GoldenAction::kUpdateAndPrune) {
      outcome.accept = update_command(request_, request_.scenes, request_.folder) + " --prune";
      return outcome;
    }
    const fs::path file = request_.folder / picture;
    std::error_code trouble;
    fs::remove(file, trouble);
    if (trouble)
      return failed_outcome(picture, Error(file.string(), "cannot remove it: " + trouble.message()));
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
  std::vector<Outcome> outcomes_;
  std::list<GoldenScene> scenes_;
  /// For each picture, the scene that draws it.
  std::map<std::string, fs::path> owners_;
  /// Those pictures with links resolved.
  std::set<fs::path> claimed_files_;
  /// Every file that a scene reads.
  ProtectedFiles assets_;
  /// Leaves out what only models read, so that a model under two names is two scenes.
  ProtectedFiles used_by_scene_files_;
  /// The names of scenes.
  std::set<std::string> drawn_;
  std::set<std::string> broken_;
  bool a_scene_file_is_broken_ = false;
};

}  // namespace

bool names_a_folder(const GoldenRequest& request) {
  return std::ranges::any_of(request.scenes, [](const fs::path& path) { return fs::is_directory(path); });
}

std::vector<Outcome> run_goldens(const GoldenRequest& request,
                                 const std::function<void(const Outcome&)>& on_outcome) {
  return GoldenRun(request, on_outcome).run();
}

}  // namespace tessera
