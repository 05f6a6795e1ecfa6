#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace tessera {

struct Input {
  std::filesystem::path path;
  /// The file's stem, after any sub-folders that lie between it and the folder it was found in:
  /// "props/chair".
  std::string name;
};

/// Replaces each folder with the `wanted` files in it and below it, sorted. Hidden ones are left out, and
/// links are followed. Any other path is kept, whether it exists or not. A file that is named twice is listed
/// once. A folder that cannot be listed is an `Error`.
std::vector<Input> expand_inputs(std::span<const std::filesystem::path> paths,
                                 const std::function<bool(const std::filesystem::path&)>& wanted);

}  // namespace tessera
