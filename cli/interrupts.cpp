#include "cli/interrupts.hpp"

#include <pthread.h>

#include <csignal>

#include "cli/messages.hpp"

namespace tessera::cli {
namespace {

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  return signals;
}

}  // namespace

Interrupts::Interrupts(std::string advice) : advice_(std::move(advice)) {
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  listener_ = std::thread([this] { listen(); });
}

Interrupts::~Interrupts() {
  if (stop_) leave();
  closing_ = true;
  pthread_kill(listener_.native_handle(), SIGINT);
  listener_.join();
}

void Interrupts::listen() {
  const sigset_t signals = stop_signals();
  sigwait(&signals, &signal_);
  if (closing_) return;
  stop_ = true;
  // A second signal ends the wait.
  constexpr timespec kGrace{.tv_nsec = 500'000'000};
  sigtimedwait(&signals, nullptr, &kGrace);
  leave();
}

void Interrupts::leave() {
  const std::scoped_lock only_once(leaving_);
  print_note(advice_);
  const sigset_t signals = stop_signals();
  std::signal(signal_, SIG_DFL);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(signal_);
  // The first process of a container cannot be ended by its own signal.
  std::_Exit(128 + signal_);
}

}  // namespace tessera::cli
