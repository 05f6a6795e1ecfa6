#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tessera {

/// Absolute, with links resolved as far as the path exists. Unchanged if that fails, as on a loop of links.
std::filesystem::path real_path(const std::filesystem::path& path);

/// Whether `path` is `folder` or lies below it, links resolved. Neither has to exist.
bool lies_within(const std::filesystem::path& path, const std::filesystem::path& folder);

/// The files in the folder and below it, sorted, without hidden files and folders. Links to folders are
/// followed, except those that lead back up. A folder that cannot be listed is an `Error`.
std::vector<std::filesystem::path> visible_files_below(const std::filesystem::path& folder);

/// The way to `file` from the folder of `list`.
std::string seen_from(const std::filesystem::path& list, const std::filesystem::path& file);

}  // namespace tessera
