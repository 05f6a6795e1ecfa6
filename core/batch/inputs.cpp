#include "core/batch/inputs.hpp"

#include <algorithm>
#include <set>

#include "tessera/error.hpp"

namespace tessera {
namespace {

std::vector<std::filesystem::path> visible_files_below(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  std::error_code trouble;
  std::filesystem::recursive_directory_iterator entry(folder, trouble);
  for (; !trouble && entry != end(entry); entry.increment(trouble)) {
    std::error_code broken_link;
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (!entry->is_directory(broken_link)) {
      files.push_back(entry->path());
    }
  }
  if (trouble) throw Error(folder.string(), "cannot list the folder or one below it: " + trouble.message());
  std::sort(files.begin(), files.end());
  return files;
}

}  // namespace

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
