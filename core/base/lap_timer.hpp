#pragma once

#include <chrono>
#include <utility>

namespace tessera {

/// Splits the time since its making into laps.
class LapTimer {
 public:
  /// Seconds since the last lap ended.
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  /// Ends a lap, and returns its seconds.
  double lap() {
    const Clock::time_point began = std::exchange(start_, Clock::now());
    return std::chrono::duration<double>(start_ - began).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace tessera
