#include "core/compare/golden_owners.hpp"

#include <algorithm>

#include "core/base/folders.hpp"
#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "core/batch/inputs.hpp"
#include "core/model/model.hpp"

namespace tessera {
namespace {

namespace fs = std::filesystem;

/// The folder that was named when the golden was stored. None if it is gone, or if the golden has moved.
std::optional<fs::path> mirrored_folder(const std::string& picture, const Provenance& provenance) {
  if (!provenance.record) return {};
  const std::string scene = path_text(fs::path(provenance.record->scene).replace_extension());
  for (const std::string& name : possible_scenes(picture)) {
    if (!scene.ends_with('/' + name)) continue;
    const fs::path folder = plain_path(scene.substr(0, scene.size() - name.size()));
    if (std::error_code missing; fs::is_directory(folder, missing)) return folder;
  }
  return {};
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code missing;
  return fs::equivalent(a, b, missing);
}

}  // namespace

std::vector<std::string> possible_scenes(const fs::path& picture) {
  std::vector<std::string> names{path_text(fs::path(picture).replace_extension())};
  if (picture.has_parent_path() &&
      path_text(picture.stem()).find_first_not_of("0123456789") == std::string::npos) {
    names.push_back(path_text(picture.parent_path()));
  }
  return names;
}

GoldenOwners::GoldenOwners(const GoldenRequest& request, const FileSet& assets) : assets_(assets) {
  for (const fs::path& path : request.scenes) {
    const bool is_folder = fs::is_directory(path);
    const fs::path folder = plain_path(is_folder ? path : path.parent_path());
    if (is_folder) named_folders_.push_back(folder);
    if (std::ranges::count(inside_, folder) > 0) continue;
    inside_.push_back(folder);
    add_neighbours(folder, plain_path(request.folder));
  }
}

void GoldenOwners::add_neighbours(fs::path folder, fs::path goldens) {
  // scenes/props with golden/props is a part of scenes with golden.
  fs::path below;
  for (; folder.has_filename() && folder.filename() == goldens.filename(); goldens = goldens.parent_path()) {
    below = folder.filename() / below;
    folder = folder.parent_path();
  }
  // From a/scenes, the next step reaches a and a/*. The one after reaches ., * and */scenes.
  for (fs::path tail; !lies_within(goldens, folder) && folder.has_filename(); folder = folder.parent_path()) {
    outside_.push_back({folder.parent_path(), below});
    for (const std::string& name : index_.names_starting(folder.parent_path(), "")) {
      const fs::path beside = folder.parent_path() / name;
      if (std::error_code broken;
          beside == folder || name.starts_with('.') || !fs::is_directory(beside, broken))
        continue;
      outside_.push_back({beside, below});
      if (!tail.empty()) outside_.push_back({plain_path(beside / tail), below});
    }
    tail = folder.filename() / tail;
  }
}

std::vector<fs::path> GoldenOwners::scenes_in(const Mirror& mirror, const std::string& picture) const {
  std::vector<fs::path> scenes;
  for (const std::string& name : possible_scenes(picture)) {
    const fs::path stem = mirror.scenes / mirror.below / name;
    for (const std::string& entry : index_.names_starting(stem.parent_path(), path_text(stem.filename()))) {
      if (fs::path(entry).stem() == stem.filename() && is_renderable_file(entry))
        scenes.push_back(stem.parent_path() / entry);
    }
  }
  return scenes;
}

std::vector<fs::path> GoldenOwners::scenes_inside(const std::string& picture) const {
  std::vector<fs::path> scenes;
  for (const fs::path& folder : inside_)
    std::ranges::copy(scenes_in({folder}, picture), back_inserter(scenes));
  return scenes;
}

std::vector<fs::path> GoldenOwners::scenes_outside(const std::string& picture) const {
  std::vector<fs::path> scenes;
  for (const Mirror& mirror : outside_) {
    if (mirror.below.empty() && std::ranges::count(named_folders_, mirror.scenes) > 0) continue;
    std::ranges::copy(scenes_in(mirror, picture), back_inserter(scenes));
  }
  return scenes;
}

std::optional<fs::path> GoldenOwners::rival(const std::string& picture, const Provenance& provenance,
                                            const fs::path& scene) const {
  if (std::error_code missing; provenance.record && fs::exists(provenance.record->scene, missing)) {
    return is_same_file(provenance.record->scene, scene) ? std::nullopt
                                                         : std::optional(provenance.record->scene);
  }
  if (mirrored_folder(picture, provenance)) return {};
  for (const fs::path& other : scenes_outside(picture)) {
    if (!is_same_file(other, scene) && !(is_model_file(other) && assets_.contains(other))) return other;
  }
  return {};
}

bool GoldenOwners::is_from_outside(const std::string& picture, const Provenance& provenance) const {
  const std::optional<fs::path> stored_from = mirrored_folder(picture, provenance);
  if (!stored_from) return rival(picture, provenance, {}).has_value();
  return std::ranges::none_of(named_folders_,
                              [&](const fs::path& folder) { return lies_within(*stored_from, folder); });
}

std::optional<fs::path> GoldenOwners::broken_way(const std::string& picture) const {
  for (fs::path way : named_folders_) {
    for (const fs::path& part : fs::path(picture).parent_path()) {
      if (is_dangling_link(way /= part)) return way;
    }
  }
  return {};
}

}  // namespace tessera
