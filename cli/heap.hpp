#pragma once

#include <malloc.h>

// How glibc treats large blocks. Fresh memory costs a page fault, and kept memory counts towards the peak.
namespace tessera::cli {

/// For loading. Left to itself, glibc keeps or returns its leftovers by the chance order of the threads.
inline void return_freed_memory() {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

/// For a sequence, in which each frame asks for what the one before freed.
inline void keep_freed_memory() {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
}

}  // namespace tessera::cli
