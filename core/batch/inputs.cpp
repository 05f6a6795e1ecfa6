#include "core/batch/inputs.hpp"

#include <set>

#include "core/base/folders.hpp"

namespace tessera {

std::vector<Input> expand_inputs(std::span<const std::filesystem::path> paths,
                                 const std::function<bool(const std::filesystem::path&)>& wanted) {
  std::vector<Input> inputs;
  std::set<std::filesystem::path> seen;
  const auto add = [&](const std::filesystem::path& file, const std::filesystem::path& name) {
    if (seen.insert(std::filesystem::absolute(file).lexically_normal()).second)
      inputs.push_back({file, name.string()});
  };
  for (const std::filesystem::path& path : paths) {
    std::error_code missing;
    if (!std::filesystem::is_directory(path, missing)) {
      add(path, path.stem());
      continue;
    }
    for (const std::filesystem::path& file : visible_files_below(path)) {
      if (wanted(file)) add(file, file.lexically_relative(path).replace_extension());
    }
  }
  return inputs;
}

}  // namespace tessera
