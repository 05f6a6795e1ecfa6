#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <vector>

namespace tessera {

/// The files that a scene was loaded from, as they were at the time.
class Sources {
 public:
  using Clock = std::chrono::system_clock;

  Sources() = default;
  /// Make it just after the loading that began at `loading_began`. A file may be missing.
  Sources(std::vector<std::filesystem::path> files, Clock::time_point loading_began);

  const std::vector<std::filesystem::path>& files() const { return files_; }

  /// Whether any file has been saved, replaced or removed since the loading began.
  bool changed() const;

 private:
  /// Inode, size, and the time of the last change in nanoseconds.
  using Version = std::array<std::int64_t, 3>;
  static Version version_of(const std::filesystem::path& file);

  std::vector<std::filesystem::path> files_;
  std::vector<Version> versions_;
  bool changed_while_loading_ = false;
};

}  // namespace tessera
