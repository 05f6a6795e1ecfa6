#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/scene/options/flags.hpp"

namespace tessera {

struct Input {
  std::filesystem::path path;
  /// The file's stem, after any sub-folders that lie between it and the folder it was found in:
  /// "props/chair".
  std::string name;
  /// Under `--each`.
  std::shared_ptr<const EachRow> row{};
  /// If `--variant` stands for several: the one that this input is for, which is empty for the file's own
  /// materials.
  std::optional<std::string> variant{};

  /// With the row filled in, and the one variant. Throws an `Error`.
  LoadOptions options_from(const LoadOptions& shared) const;
  /// For `{variant}`.
  std::string variant_name(const LoadOptions& shared) const;

  /// For messages.
  std::string title() const;
};

/// Which files a folder stands for, beside its scenes and its glTF, OBJ, STL and PLY models.
///
/// A glob is held against a file's path within the named folder, against its path as it is printed, and
/// against each folder on those. One without a slash is also held against each name on the way.
struct InputFilter {
  /// Adds models of other formats.
  std::vector<std::string> include;
  /// Drops anything, even a file that is named alone.
  std::vector<std::string> exclude;
  /// Gets one line that names the models and JSON files that were passed over, if there are any.
  std::function<void(const std::string&)> on_passing_over;
  /// Says that a JSON file is a scene, which is then not looked into.
  std::function<bool(const Input&)> is_known_scene;
};

/// Replaces each folder with the scenes and models in it and below it, sorted. Hidden ones are left out, and
/// links are followed. Any other path is kept, whether it exists or not. A file that is named twice is listed
/// once. A folder that cannot be listed is an `Error`. No file outside `asset_root` is looked into.
std::vector<Input> expand_inputs(std::span<const std::filesystem::path> paths, const InputFilter& filter,
                                 const std::optional<std::filesystem::path>& asset_root);

/// The same, once for each row of `--each` if that is given, with its columns filled into the paths, and once
/// for each variant that `--variant` lists.
std::vector<Input> expand_rows(std::span<const std::filesystem::path> paths, const InputFilter& filter,
                               const LoadOptions& options);

/// A line that names the input's row, unless it has none or the error names it already.
std::string row_note(const Input& input, const std::exception& error);

}  // namespace tessera
