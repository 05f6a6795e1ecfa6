#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

#include "tessera/image.hpp"

namespace tessera {

inline std::size_t pixel_count(const Image& image) {
  return static_cast<std::size_t>(image.width) * static_cast<std::size_t>(image.height);
}

/// Makes room for the image's pixels, in huge pages where the system has them: faulting in a fresh 1080p
/// frame 4 KB at a time takes about as long as decoding it.
inline void reserve_pixels(Image& image) {
  const std::size_t bytes = 4 * pixel_count(image);
  if (image.rgba.capacity() >= bytes) return;
  image.rgba.reserve(bytes);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(image.rgba.data()) % kHugePage;
  if (bytes >= lead + kHugePage) madvise(image.rgba.data() + lead, bytes - lead, MADV_HUGEPAGE);
#endif
}

/// Transparent black all over.
inline Image blank_image(int width, int height) {
  Image image{.width = width, .height = height};
  reserve_pixels(image);
  image.rgba.resize(4 * pixel_count(image));
  return image;
}

}  // namespace tessera
