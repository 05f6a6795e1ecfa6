#include "cli/interrupts.hpp"

#include <cstdlib>

#include "cli/messages.hpp"
#include "core/base/system/process.hpp"

namespace tessera::cli {

Interrupts::Interrupts(std::string advice) : advice_(std::move(advice)) {
  stop_signals::block();
  listener_ = std::thread([this] { listen(); });
}

Interrupts::~Interrupts() {
  if (stop_) leave();
  closing_ = true;
  stop_signals::wake(listener_);
  listener_.join();
}

void Interrupts::listen() {
  signal_ = stop_signals::wait();
  if (closing_) return;
  stop_ = true;
  // A second signal ends the wait.
  stop_signals::wait_briefly();
  leave();
}

void Interrupts::leave() {
  const std::scoped_lock only_once(leaving_);
  print_note(advice_);
  stop_signals::resend(signal_);
  // The first process of a container cannot be ended by its own signal.
  std::_Exit(128 + signal_);
}

}  // namespace tessera::cli
