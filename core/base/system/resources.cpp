#include "core/base/system/resources.hpp"

#include <algorithm>
#include <memory>

#ifndef _WIN32
#include <sys/mman.h>
#include <sys/resource.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace tessera {

std::optional<std::uint64_t> memory_cap() {
#if defined(_WIN32) || defined(__EMSCRIPTEN__)
  return std::nullopt;
#else
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = space;
  getrlimit(RLIMIT_AS, &space);
  getrlimit(RLIMIT_DATA, &data);
  const rlim_t cap = std::min(space.rlim_cur, data.rlim_cur);
  if (cap == RLIM_INFINITY) return std::nullopt;
  return cap;
#endif
}

void share_heaps([[maybe_unused]] std::uint64_t cap) {
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, static_cast<int>(std::clamp<std::uint64_t>(cap / (512 << 20), 1, 1024)));
#endif
}

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef __linux__
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) madvise(start, bytes, MADV_HUGEPAGE);
#endif
}

void return_freed_memory() {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

void keep_freed_memory() {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
}

}  // namespace tessera
