#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace tessera {

/// Calls `job` with each number below `count`, in parallel. If several throw, the exception of the lowest
/// number is passed on, so that the message does not depend on the threads.
void run_jobs(std::size_t count, const std::function<void(std::size_t)>& job);

inline constexpr std::size_t kChunkItems = 16384;

inline std::size_t chunk_count(std::size_t items) { return (items + kChunkItems - 1) / kChunkItems; }

/// Calls `work(begin, end)` for each run of `kChunkItems` items, in parallel.
template <class Work>
void for_chunks(std::size_t items, const Work& work) {
  if (items <= kChunkItems) return work(std::size_t{0}, items);
  run_jobs(chunk_count(items),
           [&](std::size_t chunk) { work(chunk * kChunkItems, std::min(items, (chunk + 1) * kChunkItems)); });
}

}  // namespace tessera
