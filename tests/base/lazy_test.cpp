#include "core/base/lazy.hpp"
#include <gtest/gtest.h>
#include <tbb/parallel_for.h>

namespace tessera {
namespace {

TEST(Lazy, IsMadeWholeInsideALoopThatIsCancelled) {
  const Lazy<int> sum;
  const auto count = [] {
    std::atomic<int> done = 0;
    tbb::parallel_for(0, 1000, [&](int) { ++done; });
    return done.load();
  };
  tbb::task_group loop;
  loop.run_and_wait([&] {
    loop.cancel();
    sum.get(count);
  });
  EXPECT_EQ(sum.get(count), 1000);
}

}  // namespace

}  // namespace tessera
