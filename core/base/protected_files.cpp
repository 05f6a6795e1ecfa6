#include "core/base/protected_files.hpp"

#include <sys/stat.h>

#include <optional>

#include "core/base/folders.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

std::optional<std::pair<dev_t, ino_t>> identity_of(const std::filesystem::path& file) {
  struct stat status {};
  // "new/../a.png" leads nowhere yet, but will once a writer has made the missing folder.
  if (stat(file.c_str(), &status) != 0 && stat(real_path(file).c_str(), &status) != 0) return std::nullopt;
  return std::pair{status.st_dev, status.st_ino};
}

}  // namespace

void ProtectedFiles::add(const std::filesystem::path& file) {
  if (const auto identity = identity_of(file)) files_.emplace(*identity, file);
}

bool ProtectedFiles::contains(const std::filesystem::path& file) const {
  const auto identity = identity_of(file);
  return identity && files_.contains(*identity);
}

void ProtectedFiles::refuse_as_output(const std::filesystem::path& output) const {
  if (const auto identity = identity_of(output); identity && files_.contains(*identity)) {
    throw Error(output.string(), "the output would overwrite the input or asset " +
                                     files_.at(*identity).lexically_normal().string());
  }
}

}  // namespace tessera
