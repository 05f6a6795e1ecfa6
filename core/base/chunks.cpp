#include "core/base/chunks.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <mutex>

namespace tessera {

void run_jobs(std::size_t count, const std::function<void(std::size_t)>& job) {
  if (count == 1) return job(0);
  std::mutex mutex;
  std::atomic<std::size_t> first_failed = count;
  std::exception_ptr failure;
  const auto attempt = [&](std::size_t number) {
    try {
      if (number < first_failed) job(number);
    } catch (...) {
      const std::scoped_lock lock(mutex);
      if (number > first_failed) return;
      first_failed = number;
      failure = std::current_exception();
    }
  };
  // A caller may hold a lock, so while it waits it must not take up other work that wants the same lock.
  tbb::this_task_arena::isolate([&] {
    // A context of its own keeps a failure elsewhere from cancelling the loop and leaving jobs undone.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(std::size_t{0}, count, attempt, tbb::simple_partitioner(), context);
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace tessera
