#include "core/base/system/process.hpp"

#include <pthread.h>

#include <cerrno>
#include <csignal>

namespace tessera {
namespace {

sigset_t both_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  return signals;
}

}  // namespace

std::filesystem::path program_file() { return std::filesystem::read_symlink("/proc/self/exe"); }

std::string program_name() { return program_invocation_name; }

void survive_failed_writes() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

void stop_signals::block() {
  const sigset_t signals = both_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

int stop_signals::wait() {
  const sigset_t signals = both_signals();
  int number = 0;
  sigwait(&signals, &number);
  return number;
}

void stop_signals::wait_briefly() {
  constexpr timespec kGrace{.tv_nsec = 500'000'000};
  const sigset_t signals = both_signals();
  sigtimedwait(&signals, nullptr, &kGrace);
}

void stop_signals::wake(std::thread& waiter) { pthread_kill(waiter.native_handle(), SIGINT); }

void stop_signals::resend(int number) {
  const sigset_t signals = both_signals();
  std::signal(number, SIG_DFL);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(number);
}

}  // namespace tessera
