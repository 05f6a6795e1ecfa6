#include "core/batch/sources.hpp"

#include <sys/stat.h>

#include <algorithm>

namespace tessera {

Sources::Sources(std::vector<std::filesystem::path> files, Clock::time_point loading_began)
    : files_(std::move(files)) {
  for (const std::filesystem::path& file : files_) {
    const Version& version = versions_.emplace_back(version_of(file));
    const auto changed_at = Clock::time_point() + std::chrono::nanoseconds(version.back());
    // A time in the future only means that a file server's clock is ahead.
    changed_while_loading_ |= changed_at > loading_began && changed_at <= Clock::now();
  }
}

bool Sources::changed() const {
  const auto is_at = [](const std::filesystem::path& file, const Version& version) {
    return version_of(file) == version;
  };
  return changed_while_loading_ || !std::equal(files_.begin(), files_.end(), versions_.begin(), is_at);
}

Sources::Version Sources::version_of(const std::filesystem::path& file) {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) return {};
  return {static_cast<std::int64_t>(status.st_ino), status.st_size,
          status.st_ctim.tv_sec * 1'000'000'000 + status.st_ctim.tv_nsec};
}

}  // namespace tessera
