#include "core/base/threads.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <string>
#include <thread>

#include "core/base/system/resources.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// A thread's stack and its pools in the allocators take about 8 MiB. Together they get a quarter of the cap.
int threads_within_cap(int threads) {
  // oneTBB aborts if it cannot start a thread. Half of the spare ids are left for such programs as ffmpeg.
  if (const std::optional<int> spare = cgroup_spare_threads()) threads = std::min(threads, 1 + *spare / 2);
  const std::optional<std::uint64_t> cap = memory_cap();
  return cap ? static_cast<int>(std::clamp<std::uint64_t>(*cap / (32 << 20), 1, threads)) : threads;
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

std::int64_t memory_limit() {
  // WebAssembly has 4 GB of addresses.
  constexpr auto kAddresses = static_cast<std::int64_t>(std::min<std::uint64_t>(SIZE_MAX, INT64_MAX));
  return std::min(
      static_cast<std::int64_t>(std::min<std::uint64_t>(memory_cap().value_or(kAddresses), kAddresses)),
      cgroup_memory().value_or(kAddresses));
}

void require_memory(std::int64_t bytes, const std::string& place, const std::string& what) {
  // Reading the limit takes longer than a thumbnail does.
  constexpr std::int64_t kAlwaysThere = 64 << 20;
  if (bytes <= kAlwaysThere) return;
  if (const std::int64_t limit = memory_limit(); bytes > limit)
    throw Error(place, fmt::format("out of memory: {} needs about {} MB, and this process's limit is {} MB; "
                                   "give a smaller --size, or {}",
                                   what, bytes >> 20, limit >> 20,
                                   limit == UINT32_MAX ? "use the native program" : "raise the limit"));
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
