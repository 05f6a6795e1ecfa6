#include "core/base/file_set.hpp"

#include <optional>

#include "core/base/folders.hpp"
#include "core/base/system/file_system.hpp"

namespace tessera {
namespace {

std::optional<std::array<std::uint64_t, 2>> identity_of(const std::filesystem::path& file) {
  std::optional<FileStatus> status = status_of(file);
  // "new/../a.png" leads nowhere yet, but will once a writer has made the missing folder.
  if (!status) status = status_of(real_path(file));
  return status ? std::optional(status->identity) : std::nullopt;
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
