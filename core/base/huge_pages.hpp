#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace tessera {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Asks the system to back the memory with huge pages. Faulting in a fresh 1080p frame 4 KB at a time takes
/// about as long as decoding it.
inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) madvise(start, bytes, MADV_HUGEPAGE);
#endif
}

template <class Item>
void reserve_large(std::vector<Item>& items, std::size_t size) {
  if (items.capacity() >= size) return;
  items.reserve(size);
  prefer_huge_pages(items.data(), size * sizeof(Item));
}

template <class Item>
void resize_large(std::vector<Item>& items, std::size_t size) {
  reserve_large(items, size);
  items.resize(size);
}

}  // namespace tessera
