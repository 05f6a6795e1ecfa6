#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <type_traits>
#include <vector>

#include "core/base/system/resources.hpp"

namespace tessera {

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

/// A fixed array that starts uninitialised, on a cache line. A large one asks for huge pages, which makes
/// its first use several times faster.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : size_(size) {
    if (size > (SIZE_MAX - 2 * kHugePage) / sizeof(T)) throw std::bad_alloc();
    const std::size_t bytes = size * sizeof(T);
    const std::size_t alignment = bytes >= kHugePage ? kHugePage : 64;
    // Aligned here because glibc 2.36 does not reuse a freed `aligned_alloc` block for the next of its
    // size, so that the heap would grow with each picture of an image sequence.
    const std::size_t padded = (bytes / alignment + 1) * alignment;
    std::size_t room = padded + alignment;
    void* const block = std::malloc(room);
    if (block == nullptr) throw std::bad_alloc();
    void* start = block;
    items_ = {static_cast<T*>(std::align(alignment, padded, start, room)), Free{block}};
    prefer_huge_pages(items_.get(), bytes);
  }

  std::size_t size() const { return size_; }
  T* data() { return items_.get(); }
  const T* data() const { return items_.get(); }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }

 private:
  struct Free {
    void* block;
    void operator()(T* /*items*/) const { std::free(block); }
  };
  std::unique_ptr<T, Free> items_;
  std::size_t size_ = 0;
};

}  // namespace tessera
