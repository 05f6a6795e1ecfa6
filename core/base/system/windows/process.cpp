#include "core/base/system/process.hpp"

#include <algorithm>
#include <csignal>

#include "core/base/system/windows/handles.hpp"

extern "C" int __wgetmainargs(int* count, wchar_t*** words, wchar_t*** environment, int expands_wildcards,
                              int* mode);

namespace tessera {
namespace {

/// Counts the presses of Ctrl-C. A console's handler takes no argument, so it is found by this function.
HANDLE stop_requests() {
  static const HANDLE requests = CreateSemaphoreW(nullptr, 0, MAXLONG, nullptr);
  return requests;
}

BOOL WINAPI request_stop(DWORD event) {
  ReleaseSemaphore(stop_requests(), 1, nullptr);
  // When the console closes, the process ends as soon as this returns.
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) Sleep(2 * stop_signals::kGrace.count());
  return TRUE;
}

/// By the C runtime, since the library of `CommandLineToArgvW` brings the whole desktop's with it.
std::vector<std::string> all_words() {
  int count = 0;
  int mode = 0;
  wchar_t** wide = nullptr;
  wchar_t** environment = nullptr;
  __wgetmainargs(&count, &wide, &environment, 0, &mode);
  std::vector<std::string> words(count);
  std::transform(wide, wide + count, words.begin(), narrowed);
  return words;
}

}  // namespace

std::filesystem::path program_file() {
  std::wstring name(MAXSHORT, L'\0');
  name.resize(GetModuleFileNameW(nullptr, name.data(), name.size()));
  return name;
}

std::string program_name() { return typed_path(all_words().front()); }

// Those of `main` have lost what the code page lacks.
std::vector<std::string> command_line(int /*count*/, char** /*words*/) {
  const std::vector<std::string> words = all_words();
  return {words.begin() + 1, words.end()};
}

std::filesystem::path temporary_folder() { return std::filesystem::temp_directory_path(); }

bool runs_on_windows() { return true; }

std::string typed_path(std::string text) {
  std::ranges::replace(text, '\\', '/');
  // The prefix of long paths, which the program does without.
  return text.starts_with("//?/") && text.find(':') == 5 ? text.substr(4) : text;
}

void prepare_streams() {
  _setmode(0, _O_BINARY);
  for (const int stream : {kStdout, kStderr}) {
    if (DWORD mode = 0; GetConsoleMode(handle_of(stream), &mode) != 0)
      SetConsoleMode(handle_of(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  }
}

void stop_signals::block() { SetConsoleCtrlHandler(request_stop, TRUE); }

int stop_signals::wait() {
  WaitForSingleObject(stop_requests(), INFINITE);
  return SIGINT;
}

void stop_signals::wait_briefly() { WaitForSingleObject(stop_requests(), kGrace.count()); }

void stop_signals::wake(std::thread& /*waiter*/) { ReleaseSemaphore(stop_requests(), 1, nullptr); }

// With this status, a batch file asks whether to go on.
void stop_signals::resend(int /*number*/) { TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT); }

}  // namespace tessera
