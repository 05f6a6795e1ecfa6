#include "core/base/system/process.hpp"

#include <algorithm>

#include "core/base/system/wasm/host.hpp"

namespace tessera {

std::filesystem::path program_file() { return host::ask("programFile"); }

std::string program_name() { return host::ask("programName"); }

std::filesystem::path temporary_folder() { return host::ask("temporaryFolder"); }

bool runs_on_windows() {
  static const bool is_windows = host::call("isWindows") == 1;
  return is_windows;
}

// The C library here knows only POSIX's paths, so C:\a is /C:/a until it reaches the host.
std::string typed_path(std::string text) {
  if (!runs_on_windows()) return text;
  std::ranges::replace(text, '\\', '/');
  return text.find(":/") == 1 ? '/' + text : text;
}

void prepare_streams() {}

void stop_signals::block() { host::call("catchSignals"); }

int stop_signals::wait() { return static_cast<int>(host::call("nextSignal", {0})); }

void stop_signals::wait_briefly() { host::call("nextSignal", {kGrace.count()}); }

void stop_signals::wake(std::thread& /*waiter*/) { host::call("fakeSignal"); }

void stop_signals::resend(int number) { host::call("dieBy", {number}); }

}  // namespace tessera
