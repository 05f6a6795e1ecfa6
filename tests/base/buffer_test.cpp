#include "core/base/buffer.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>

namespace tessera {
namespace {

TEST(Buffer, IsAlignedAndKeepsItsItemsWhenMoved) {
  Buffer<int> kept;
  for (const std::size_t size : {1, 16, 1000, 1 << 19, 700'001}) {
    Buffer<int> made(size);
    std::fill_n(made.data(), size, 7);
    kept = std::move(made);
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(kept.data()) % (size < 1 << 19 ? 64 : 2 << 20), 0);
    EXPECT_EQ(std::count(kept.data(), kept.data() + kept.size(), 7), size);
  }
}

}  // namespace
}  // namespace tessera
