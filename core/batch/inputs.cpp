#include "core/batch/inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "core/base/files.hpp"
#include "core/base/folders.hpp"
#include "core/base/glob.hpp"
#include "core/base/limits.hpp"
#include "core/base/placeholders.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/model/model.hpp"
#include "core/scene/expand/row.hpp"
#include "core/scene/scene.hpp"

namespace tessera {
namespace {

bool is_model_on_request(const std::filesystem::path& file) {
  const ModelFormat* format = model_format_of(file);
  return format != nullptr && format->is_on_request;
}

bool matches_path(std::string glob, const std::filesystem::path& path) {
  if (glob.starts_with("./")) glob.erase(0, 2);
  if (glob.ends_with('/')) glob.pop_back();
  const auto fits = [&](const std::filesystem::path& part) {
    return matches_glob(glob, path_text(part), true);
  };
  return fits(path.lexically_normal()) || fits(path.filename());
}

bool matches_any(std::span<const std::string> globs, const std::filesystem::path& file,
                 const std::filesystem::path& within) {
  return std::ranges::any_of(globs, [&](const std::string& glob) {
    const auto fits = [&](const std::filesystem::path& path) { return matches_path(glob, path); };
    return fits(file) || fits(within) || std::any_of(within.begin(), within.end(), fits);
  });
}

/// Formats of models that are not read.
bool is_foreign_model(const std::filesystem::path& file) {
  constexpr std::string_view kExtensions =
      ".brep .sldprt .ipt .f3d .fcstd .3dm .skp .ifc .usd .usda .usdc .usdz .abc "
      ".blend .max .c4d .ma .mb "
      ".lwo .x3d .wrl .vrm .amf .drc .splat .ksplat .spz .sog .e57 .las .laz .pcd .vtk .vtp ";
  const std::string extension = lower_case_extension(file);
  return !extension.empty() && kExtensions.find(extension + ' ') != std::string_view::npos;
}

/// Empty if `--variant` names only one.
std::vector<std::string> variants_listed(const Input& input, LoadOptions options) {
  std::vector<std::string> known, listed;
  std::string text;
  try {
    options = for_row(options, input.row);
    text = std::exchange(options.variant, std::nullopt).value_or("");
    if (text != "all" && text.find(',') == std::string::npos) return {};
    options.is_outline = true;
    Warnings ignored;
    for (const auto& model : Scene::load(input.path, options, ignored).models()) {
      for (const std::string& name : model->variants) {
        if (std::ranges::count(known, name) == 0) known.push_back(name);
      }
    }
  } catch (const Error&) {
    return {""};  // Loading it in its turn says what is wrong.
  }
  if (std::ranges::count(known, text) > 0) return {};
  if (text == "all") return known.empty() ? std::vector<std::string>{""} : known;
  for (std::size_t start = 0; start <= text.size();) {
    // The longest run that is a name, since a name may hold commas.
    std::size_t end = std::min(text.find(',', start), text.size());
    for (const std::string& name : known) {
      if ((text + ',').compare(start, name.size() + 1, name + ',') == 0)
        end = std::max(end, start + name.size());
    }
    if (const std::string name = text.substr(start, end - start); std::ranges::count(listed, name) == 0)
      listed.push_back(name);
    start = end + 1;
  }
  if (std::ranges::count(listed, "") > 0) throw Error("--variant", "the list has an empty name in it");
  return listed;
}

std::vector<Input> with_each_variant(std::vector<Input> found, const LoadOptions& options) {
  if (!options.variant) return found;
  std::vector<Input> inputs;
  for (const Input& input : found) {
    const std::vector<std::string> names = variants_listed(input, options);
    if (names.empty()) inputs.push_back(input);
    for (const std::string& name : names) inputs.emplace_back(input).variant = name;
  }
  return inputs;
}

struct PassedOver {
  std::vector<std::string> on_request, foreign, json;

  /// Empty if there is nothing.
  std::string text() const {
    std::vector<std::string> parts;
    if (!on_request.empty())
      parts.push_back("models that only --include adds: " + listed_briefly(on_request));
    if (!foreign.empty()) parts.push_back("models in formats that are not read: " + listed_briefly(foreign));
    if (!json.empty()) parts.push_back("JSON that is no scene: " + listed_briefly(json));
    return parts.empty() ? "" : printable_text(fmt::format("Passed over {}", fmt::join(parts, "; and ")));
  }
};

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
  PassedOver passed;
  for (const std::filesystem::path& path : paths) {
    if (std::error_code missing; !std::filesystem::is_directory(path, missing)) {
      if (!matches_any(filter.exclude, path, path.filename()))
        add({path, path == "-" ? "stdin" : path_text(path.stem())});
      continue;
    }
    for (const std::filesystem::path& file : visible_files_below(path)) {
      const std::filesystem::path within = file.lexically_relative(path);
      if (matches_any(filter.exclude, file, within)) continue;
      if (!is_renderable_file(file)) {
        if (is_foreign_model(file)) passed.foreign.push_back(path_text(file));
        continue;
      }
      const Input input{file, path_text(std::filesystem::path(within).replace_extension())};
      if (is_model_on_request(file)) {
        matches_any(filter.include, file, within) ? add(input) : passed.on_request.push_back(path_text(file));
      } else {
        is_other_json(input) ? passed.json.push_back(path_text(file)) : add(input);
      }
    }
  }
  if (const std::string text = passed.text(); filter.on_passing_over && !text.empty())
    filter.on_passing_over(text);
  return inputs;
}

std::string Input::title() const {
  const std::string file =
      path_text(path) + (variant && !variant->empty() ? fmt::format(" as {}", in_quotes(*variant)) : "");
  return row ? fmt::format("{} with {}", file, row->place()) : file;
}

LoadOptions Input::options_from(const LoadOptions& shared) const {
  LoadOptions options = for_row(shared, row);
  if (variant) options.variant = variant->empty() ? std::nullopt : variant;
  return options;
}

std::string Input::variant_name(const LoadOptions& shared) const {
  return options_from(shared).variant.value_or("default");
}

std::vector<Input> expand_rows(std::span<const std::filesystem::path> paths, const InputFilter& filter,
                               const LoadOptions& options) {
  if (!options.each) return with_each_variant(expand_inputs(paths, filter, options.asset_root), options);
  Warnings ignored;
  Assets assets(ignored, options.asset_root);
  const auto table = std::make_shared<const Table>(read_table(*options.each, assets));
  std::vector<Input> inputs, found;
  std::vector<std::filesystem::path> last;
  for (std::size_t index = 0; index < table->rows.size(); ++index) {
    const auto row = std::make_shared<const EachRow>(EachRow{table, index});
    std::vector<std::filesystem::path> filled;
    for (const std::filesystem::path& path : paths)
      filled.emplace_back(
          fill_placeholders(path_text(path), [&](std::string_view name) { return row->text_for(name); }));
    if (filled != last) found = expand_inputs(last = filled, filter, options.asset_root);
    if (inputs.size() + found.size() > limits::kTableRows)
      throw Error("--each", fmt::format("rows times inputs come to more than {}", limits::kTableRows));
    for (const Input& input : found) inputs.push_back({input.path, input.name, row});
  }
  return with_each_variant(std::move(inputs), options);
}

std::string row_note(const Input& input, const std::exception& error) {
  if (!input.row || std::string_view(error.what()).find(input.row->place()) != std::string_view::npos)
    return "";
  return "\n    with " + input.row->place();
}

}  // namespace tessera
