#include "core/base/system/child.hpp"

#include <array>

#include "core/base/system/windows/handles.hpp"

namespace tessera {
namespace {

/// The inverse of `CommandLineToArgvW`: backslashes are doubled only before a quote.
std::string quoted_word(const std::string& word) {
  std::string quoted = "\"";
  std::size_t backslashes = 0;
  for (const char letter : word) {
    if (letter == '"') quoted.append(backslashes + 1, '\\');
    backslashes = letter == '\\' ? backslashes + 1 : 0;
    quoted += letter;
  }
  return quoted.append(backslashes, '\\') + '"';
}

/// Windows itself would look in the current folder first, where a downloaded model's folder could have a
/// program of that name.
std::wstring found_in_path(const std::string& name) {
  const wchar_t* folders = _wgetenv(L"PATH");
  std::wstring file(MAXSHORT, L'\0');
  file.resize(SearchPathW(folders != nullptr ? folders : L";", widened(name).c_str(), L".exe", file.size(),
                          file.data(), nullptr));
  return file;
}

/// The end for reading, and that for writing.
std::array<Descriptor, 2> new_pipe() {
  HANDLE reading = nullptr, writing = nullptr;
  if (CreatePipe(&reading, &writing, nullptr, 1 << 20) == 0) return {Descriptor(), Descriptor()};
  return {descriptor_of(reading), descriptor_of(writing)};
}

// NOLINTNEXTLINE(performance-no-int-to-ptr)
HANDLE process_of(std::intptr_t id) { return reinterpret_cast<HANDLE>(id); }

}  // namespace

int Child::start(const std::vector<std::string>& words, int shared_file) {
  const std::wstring program = found_in_path(words[0]);
  if (program.empty()) return ENOENT;
  std::string line;
  for (const std::string& word : words)
    line +=
        quoted_word(word == kSharedFile && shared_file >= 0 ? narrowed(final_name_of(shared_file)) : word) +
        ' ';

  auto [its_input, input] = new_pipe();
  auto [output, its_output] = new_pipe();
  if (!input || !output) return EMFILE;
  // It inherits these alone, and not those of a program that another thread is starting.
  std::array streams{handle_of(its_input.get()), handle_of(its_output.get()),
                     handle_of(errors_.descriptor())};
  for (const HANDLE stream : streams) SetHandleInformation(stream, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  SIZE_T size = 0;
  InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
  std::vector<char> attributes(size);
  STARTUPINFOEXW startup{{.cb = sizeof startup,
                          .dwFlags = STARTF_USESTDHANDLES,
                          .hStdInput = streams[0],
                          .hStdOutput = streams[1],
                          .hStdError = streams[2]},
                         reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(attributes.data())};
  InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size);
  UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, streams.data(),
                            sizeof streams, nullptr, nullptr);
  PROCESS_INFORMATION started{};
  const bool runs =
      CreateProcessW(program.c_str(), widened(line).data(), nullptr, nullptr, TRUE,
                     EXTENDED_STARTUPINFO_PRESENT, nullptr, nullptr, &startup.StartupInfo, &started) != 0;
  const int failure = runs ? 0 : errno_of_last_error();
  DeleteProcThreadAttributeList(startup.lpAttributeList);
  if (!runs) return failure;
  // Wine starts a Linux program too, but gives no handle to wait on.
  if (started.hProcess == nullptr) return ENOEXEC;
  CloseHandle(started.hThread);
  id_ = reinterpret_cast<std::intptr_t>(started.hProcess);
  input_ = std::move(input);
  output_ = std::move(output);
  return 0;
}

void Child::reap() {
  DWORD status = 0;
  WaitForSingleObject(process_of(id_), INFINITE);
  GetExitCodeProcess(process_of(id_), &status);
  CloseHandle(process_of(id_));
  status_ = status;
}

void Child::kill() { TerminateProcess(process_of(id_), 1); }

void widen_pipe(int /*descriptor*/) {}

}  // namespace tessera
