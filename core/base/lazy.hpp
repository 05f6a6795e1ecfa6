#pragma once

#include <tbb/collaborative_call_once.h>

#include <optional>

namespace tessera {

/// A value made by the first thread that asks for it. Threads that ask meanwhile help with its parallel
/// loops.
template <class T>
class Lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    tbb::collaborative_call_once(once_, [&] { value_.emplace(make()); });
    return *value_;
  }

 private:
  mutable tbb::collaborative_once_flag once_;
  mutable std::optional<T> value_;
};

}  // namespace tessera
