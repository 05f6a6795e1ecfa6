#include "core/base/folders.hpp"

#include <algorithm>

#include "core/base/system/file_system.hpp"
#include "core/base/system/path_text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

namespace fs = std::filesystem;

bool starts_with_folder(const fs::path& real, const fs::path& real_folder) {
  const fs::path relative = real.lexically_relative(real_folder);
  return !relative.empty() && *relative.begin() != "..";
}

/// `entered` holds the real paths of the folders on the way here.
void list_folder(const fs::path& folder, std::vector<fs::path>& entered, std::vector<fs::path>& files) {
  const fs::path real = real_path(folder);
  if (std::ranges::any_of(entered, [&](const fs::path& above) { return starts_with_folder(above, real); }))
    return;
  entered.push_back(real);
  std::error_code trouble;
  fs::directory_iterator entry(folder, trouble);
  for (; !trouble && entry != end(entry); entry.increment(trouble)) {
    if (path_text(entry->path().filename()).starts_with('.')) continue;
    if (std::error_code broken_link; entry->is_directory(broken_link)) {
      list_folder(entry->path(), entered, files);
    } else {
      files.push_back(entry->path());
    }
  }
  if (trouble) throw Error(path_text(folder), "cannot list the folder: " + trouble.message());
  entered.pop_back();
}

}  // namespace

fs::path real_path(const fs::path& path) {
  const fs::path real = resolved_path(path);
  return real.empty() ? path : real;
}

bool lies_within(const fs::path& path, const fs::path& folder) {
  return starts_with_folder(real_path(path), real_path(folder));
}

std::vector<fs::path> visible_files_below(const fs::path& folder) {
  std::vector<fs::path> entered;
  std::vector<fs::path> files;
  list_folder(folder, entered, files);
  std::sort(files.begin(), files.end());
  return files;
}

std::string seen_from(const std::filesystem::path& list, const std::filesystem::path& file) {
  return path_text(std::filesystem::absolute(file).lexically_normal().lexically_proximate(
      std::filesystem::absolute(list).parent_path().lexically_normal()));
}

}  // namespace tessera
