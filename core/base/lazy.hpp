#pragma once

#include <tbb/collaborative_call_once.h>
#include <tbb/task_group.h>

#include <atomic>
#include <optional>

namespace tessera {

/// Work done by the first thread that asks for it. Threads that ask meanwhile help with its parallel loops.
class Once {
 public:
  template <class Work>
  void run(const Work& work) const {
    if (is_done_.load(std::memory_order_acquire)) return;
    // Isolated, or cancelling the caller's loop would cut the work short and still mark it as done.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::task_group(context).run_and_wait([&] { tbb::collaborative_call_once(flag_, work); });
    is_done_.store(true, std::memory_order_release);
  }

 private:
  mutable tbb::collaborative_once_flag flag_;
  mutable std::atomic<bool> is_done_ = false;
};

/// A value that is made once, on first use.
template <class T>
class Lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    once_.run([&] { value_.emplace(make()); });
    return *value_;
  }

 private:
  Once once_;
  mutable std::optional<T> value_;
};

}  // namespace tessera
