#pragma once

#include <filesystem>
#include <map>

#include "core/base/folder_index.hpp"

namespace tessera {

/// The files that match a name such as "shot/####.png" or "shot/%04d.png", by their numbers.
std::map<int, std::filesystem::path> find_numbered_files(const std::filesystem::path& pattern,
                                                         FolderIndex& index);

}  // namespace tessera
