#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <thread>

namespace tessera::cli {

/// Turns Ctrl-C and SIGTERM into a request to stop. If the work has not stopped a moment later, the process
/// ends all the same: no file has a name before it is whole. Make it before any other thread, since threads
/// inherit how signals are blocked.
class Interrupts {
 public:
  /// `advice` says how to go on, and is printed on leaving.
  explicit Interrupts(std::string advice);
  Interrupts(const Interrupts&) = delete;
  Interrupts& operator=(const Interrupts&) = delete;
  /// After a request to stop, ends the process by the same signal, so that a calling script stops too.
  ~Interrupts();

  const std::atomic<bool>& stop() const { return stop_; }

 private:
  void listen();
  void leave();

  std::string advice_;
  std::atomic<bool> stop_ = false;
  std::atomic<bool> closing_ = false;
  int signal_ = 0;
  std::mutex leaving_;
  std::thread listener_;
};

}  // namespace tessera::cli
