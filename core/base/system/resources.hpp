#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>

namespace tessera {

/// The tightest CPU quota of this process's control group and those above it, rounded up to whole cores.
/// Both versions of control groups are read, from /proc and /sys under `root`.
std::optional<int> cgroup_quota(const std::filesystem::path& root = "/");

/// The tightest limit on the memory of this process's control group and those above it, in bytes.
std::optional<std::int64_t> cgroup_memory(const std::filesystem::path& root = "/");

/// How many more threads the limits on process ids of those groups allow.
std::optional<int> cgroup_spare_threads(const std::filesystem::path& root = "/");

/// The bytes that the process may map, if `ulimit -v` or `ulimit -d` limits them.
std::optional<std::uint64_t> memory_cap();

/// glibc would reserve 64 MiB of addresses for each thread's own heap. The heaps get an eighth of the cap.
void share_heaps(std::uint64_t cap);

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Asks the system to back the memory with huge pages. Faulting in a fresh 1080p frame 4 KB at a time takes
/// about as long as decoding it.
void prefer_huge_pages(void* start, std::size_t bytes);

// How glibc treats large blocks. Fresh memory costs a page fault, and kept memory counts towards the peak.

/// For loading. Left to itself, glibc keeps or returns its leftovers by the chance order of the threads.
void return_freed_memory();

/// For a sequence, in which each frame asks for what the one before freed.
void keep_freed_memory();

}  // namespace tessera
