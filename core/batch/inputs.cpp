#include "core/batch/inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "core/base/files.hpp"
#include "core/base/folders.hpp"
#include "core/base/text.hpp"
#include "core/model/model.hpp"
#include "core/scene/scene.hpp"

namespace tessera {
namespace {

bool is_model_on_request(const std::filesystem::path& file) {
  const ModelFormat* format = model_format_of(file);
  return format != nullptr && format->is_on_request;
}

bool matches_glob(std::string glob, const std::filesystem::path& path) {
  if (glob.starts_with("./")) glob.erase(0, 2);
  if (glob.ends_with('/')) glob.pop_back();
  const auto fits = [&](const std::filesystem::path& part) {
    return fnmatch(glob.c_str(), part.c_str(), FNM_LEADING_DIR) == 0;
  };
  return fits(path.lexically_normal()) || fits(path.filename());
}

bool matches_any(std::span<const std::string> globs, const std::filesystem::path& file,
                 const std::filesystem::path& within) {
  return std::ranges::any_of(globs, [&](const std::string& glob) {
    const auto fits = [&](const std::filesystem::path& path) { return matches_glob(glob, path); };
    return fits(file) || fits(within) || std::any_of(within.begin(), within.end(), fits);
  });
}

std::string listed_briefly(std::span<const std::string> names) {
  constexpr std::size_t kMostNamed = 8;
  if (names.size() <= kMostNamed) return fmt::format("{}", fmt::join(names, ", "));
  return fmt::format("{} and {} more", fmt::join(names.first(kMostNamed), ", "), names.size() - kMostNamed);
}

std::string passed_over_text(std::span<const std::string> models, std::span<const std::string> others) {
  std::vector<std::string> parts;
  if (!models.empty()) parts.push_back("models that only --include adds: " + listed_briefly(models));
  if (!others.empty()) parts.push_back("JSON that is no scene: " + listed_briefly(others));
  return printable_text(fmt::format("Passed over {}", fmt::join(parts, "; and ")));
}

}  // namespace

std::vector<Input> expand_inputs(std::span<const std::filesystem::path> paths, const InputFilter& filter,
                                 const std::optional<std::filesystem::path>& asset_root) {
  std::vector<Input> inputs;
  std::set<std::filesystem::path> seen;
  const auto add = [&](const Input& input) {
    if (seen.insert(std::filesystem::absolute(input.path).lexically_normal()).second) inputs.push_back(input);
  };
  const auto is_other_json = [&](const Input& input) {
    return !is_model_file(input.path) && !(filter.is_known_scene && filter.is_known_scene(input)) &&
           (!asset_root || lies_within(input.path, *asset_root)) && is_plainly_no_scene(input.path);
  };
  std::vector<std::string> other_models;
  std::vector<std::string> other_json;
  for (const std::filesystem::path& path : paths) {
    if (std::error_code missing; !std::filesystem::is_directory(path, missing)) {
      if (!matches_any(filter.exclude, path, path.filename()))
        add({path, path == "-" ? "stdin" : path.stem().string()});
      continue;
    }
    for (const std::filesystem::path& file : visible_files_below(path)) {
      const std::filesystem::path within = file.lexically_relative(path);
      if (!is_renderable_file(file) || matches_any(filter.exclude, file, within)) continue;
      const Input input{file, std::filesystem::path(within).replace_extension().string()};
      if (is_model_on_request(file)) {
        matches_any(filter.include, file, within) ? add(input) : other_models.push_back(file.string());
      } else {
        is_other_json(input) ? other_json.push_back(file.string()) : add(input);
      }
    }
  }
  if (filter.on_passing_over && other_models.size() + other_json.size() > 0)
    filter.on_passing_over(passed_over_text(other_models, other_json));
  return inputs;
}

}  // namespace tessera
