#include "core/base/threads.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <string>
#include <thread>

#include "tessera/error.hpp"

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

/// The bytes that the process may map, if `ulimit -v` or `ulimit -d` limits them.
std::optional<std::uint64_t> memory_cap() {
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = space;
  getrlimit(RLIMIT_AS, &space);
  getrlimit(RLIMIT_DATA, &data);
  const rlim_t cap = std::min(space.rlim_cur, data.rlim_cur);
  if (cap == RLIM_INFINITY) return std::nullopt;
  return cap;
}

/// A thread's stack and its pools in the allocators take about 8 MiB. Together they get a quarter of the cap.
int threads_within_cap(int threads) {
  const std::optional<std::uint64_t> cap = memory_cap();
  return cap ? static_cast<int>(std::clamp<std::uint64_t>(*cap / (32 << 20), 1, threads)) : threads;
}

/// glibc would reserve 64 MiB of addresses for each thread's own heap. The heaps get an eighth of the cap.
void share_heaps([[maybe_unused]] std::uint64_t cap) {
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, static_cast<int>(std::clamp<std::uint64_t>(cap / (512 << 20), 1, 1024)));
#endif
}

/// oneTBB starts a thread when there is first work for it, and aborts if by then the memory is gone.
/// Tasks that wait for each other make it start them all now.
void start_threads(int threads) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  std::atomic<int> started = 0;
  const auto meet = [&](int /*task*/) {
    ++started;
    while (started < threads && std::chrono::steady_clock::now() < deadline)
      std::this_thread::sleep_for(std::chrono::microseconds(100));
  };
  tbb::parallel_for(0, threads, meet, tbb::simple_partitioner());
}

}  // namespace

std::optional<int> cgroup_quota(const std::filesystem::path& root) {
  return tightest_of_groups<int>(root, "cpu", quota_of_group);
}

std::optional<std::int64_t> cgroup_memory(const std::filesystem::path& root) {
  return tightest_of_groups<std::int64_t>(root, "memory", memory_of_group);
}

std::int64_t memory_limit() {
  constexpr std::int64_t kNone = INT64_MAX;
  return std::min(static_cast<std::int64_t>(std::min<std::uint64_t>(memory_cap().value_or(kNone), kNone)),
                  cgroup_memory().value_or(kNone));
}

void require_memory(std::int64_t bytes, const std::string& place, const std::string& what) {
  // Reading the limit takes longer than a thumbnail does.
  constexpr std::int64_t kAlwaysThere = 64 << 20;
  if (bytes <= kAlwaysThere) return;
  if (const std::int64_t limit = memory_limit(); bytes > limit)
    throw Error(place, fmt::format("out of memory: {} needs about {} MB, and this process's limit is {} MB; "
                                   "give a smaller --size, or raise the limit",
                                   what, bytes >> 20, limit >> 20));
}

int usable_cores() {
  const int allowed = tbb::info::default_concurrency();
  return threads_within_cap(std::min(allowed, cgroup_quota().value_or(allowed)));
}

void run_on_threads(int threads, const std::function<void()>& work) {
  const std::optional<std::uint64_t> cap = memory_cap();
  if (cap) share_heaps(*cap);
  threads = threads_within_cap(threads);
  const tbb::global_control workers(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute([&] {
    if (cap) start_threads(threads);
    work();
  });
}

}  // namespace tessera
