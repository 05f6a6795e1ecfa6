#include <algorithm>
#include <fstream>
#include <string>

#include "core/base/system/resources.hpp"

namespace tessera {
namespace {

std::optional<int> quota_of_group(const std::filesystem::path& group, bool version_2) {
  // Both are in microseconds. No quota is "max" in version 2, which reads as 0, and -1 in version 1.
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (version_2) {
    std::ifstream(group / "cpu.max") >> quota >> period;
  } else {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<int>(std::min<std::int64_t>((quota - 1) / period + 1, INT32_MAX));
}

std::optional<std::int64_t> memory_of_group(const std::filesystem::path& group, bool version_2) {
  std::int64_t bytes = 0;
  std::ifstream(group / (version_2 ? "memory.max" : "memory.limit_in_bytes")) >> bytes;
  return bytes > 0 ? std::optional(bytes) : std::nullopt;
}

std::optional<int> spare_threads_of_group(const std::filesystem::path& group, bool /*version_2*/) {
  int most = 0;
  int now = 0;
  if (!(std::ifstream(group / "pids.max") >> most)) return std::nullopt;
  std::ifstream(group / "pids.current") >> now;
  return std::max(most - now, 0);
}

template <class Limit, class Read>
std::optional<Limit> tightest_of_groups(const std::filesystem::path& root, const std::string& controller,
                                        const Read& read) {
  std::optional<Limit> tightest;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is "number:controllers:/path". Version 2 lists no controllers.
  std::string number, controllers, path;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, path)) {
    const bool version_2 = controllers.empty();
    if (!version_2 && ("," + controllers + ",").find("," + controller + ",") == std::string::npos) continue;
    const std::filesystem::path mount = root / "sys/fs/cgroup" / (version_2 ? "" : controller);
    // A container may see its own group at the top of the mount, whatever the path says.
    for (auto group = std::filesystem::path(path).relative_path();; group = group.parent_path()) {
      const std::optional<Limit> limit = read(mount / group, version_2);
      if (limit && (!tightest || *limit < *tightest)) tightest = limit;
      if (group.empty()) break;
    }
  }
  return tightest;
}

}  // namespace

std::optional<int> cgroup_quota(const std::filesystem::path& root) {
  return tightest_of_groups<int>(root, "cpu", quota_of_group);
}

std::optional<std::int64_t> cgroup_memory(const std::filesystem::path& root) {
  return tightest_of_groups<std::int64_t>(root, "memory", memory_of_group);
}

std::optional<int> cgroup_spare_threads(const std::filesystem::path& root) {
  return tightest_of_groups<int>(root, "pids", spare_threads_of_group);
}

}  // namespace tessera
