#pragma once

#include <filesystem>
#include <functional>
#include <optional>

namespace tessera {

/// The cores that this process may keep busy, by its CPU affinity, its container's quota and its memory cap.
int usable_cores();

/// The tightest CPU quota of this process's control group and those above it, rounded up to whole cores.
/// Both versions of control groups are read, from /proc and /sys under `root`.
std::optional<int> cgroup_quota(const std::filesystem::path& root = "/");

/// Calls `work` in a oneTBB arena of this many threads, even if there are fewer cores. Only a cap on the
/// process's memory makes them fewer.
void run_on_threads(int threads, const std::function<void()>& work);

}  // namespace tessera
