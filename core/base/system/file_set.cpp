#include "core/base/system/file_set.hpp"

#include <sys/stat.h>

#include <optional>

#include "core/base/folders.hpp"

namespace tessera {
namespace {

std::optional<std::pair<dev_t, ino_t>> identity_of(const std::filesystem::path& file) {
  struct stat status {};
  // "new/../a.png" leads nowhere yet, but will once a writer has made the missing folder.
  if (stat(file.c_str(), &status) != 0 && stat(real_path(file).c_str(), &status) != 0) return std::nullopt;
  return std::pair{status.st_dev, status.st_ino};
}

}  // namespace

void FileSet::add(const std::filesystem::path& file) {
  if (const auto identity = identity_of(file)) files_.emplace(*identity, file);
}

bool FileSet::contains(const std::filesystem::path& file) const {
  const auto identity = identity_of(file);
  return identity && files_.contains(*identity);
}

std::optional<std::filesystem::path> FileSet::find(const std::filesystem::path& file) const {
  const auto identity = files_.empty() ? std::nullopt : identity_of(file);
  return identity && files_.contains(*identity) ? std::optional(files_.at(*identity)) : std::nullopt;
}

}  // namespace tessera
