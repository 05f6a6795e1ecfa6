#include "core/base/system/process.hpp"

#include <pthread.h>

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>

#ifdef __APPLE__
#include <crt_externs.h>
#include <mach-o/dyld.h>
#endif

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

#ifdef __APPLE__
std::filesystem::path program_file() {
  std::array<char, PATH_MAX> name{};
  std::uint32_t size = name.size();
  _NSGetExecutablePath(name.data(), &size);
  return std::filesystem::canonical(name.data());
}

std::string program_name() { return **_NSGetArgv(); }
#else
std::filesystem::path program_file() { return std::filesystem::read_symlink("/proc/self/exe"); }

std::string program_name() { return program_invocation_name; }
#endif

std::vector<std::string> command_line(int count, char** words) { return {words + 1, words + count}; }

std::filesystem::path temporary_folder() { return std::filesystem::temp_directory_path(); }

bool runs_on_windows() { return false; }

std::string typed_path(std::string text) { return text; }

void prepare_streams() {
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
  // macOS lacks sigtimedwait.
  constexpr std::chrono::milliseconds kStep(10);
  sigset_t pending;
  for (auto waited = kStep; waited < kGrace; waited += kStep) {
    std::this_thread::sleep_for(kStep);
    sigpending(&pending);
    if (sigismember(&pending, SIGINT) == 1 || sigismember(&pending, SIGTERM) == 1) return;
  }
}

void stop_signals::wake(std::thread& waiter) { pthread_kill(waiter.native_handle(), SIGINT); }

void stop_signals::resend(int number) {
  const sigset_t signals = both_signals();
  std::signal(number, SIG_DFL);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(number);
}

}  // namespace tessera
