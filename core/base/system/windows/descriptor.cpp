#include "core/base/system/descriptor.hpp"

#include <algorithm>

#include "core/base/system/windows/handles.hpp"

namespace tessera {
namespace {

constexpr std::size_t kMostBytesAtOnce = 16 << 20;

}  // namespace

void Descriptor::close() {
  if (number_ >= 0) _close(std::exchange(number_, -1));
}

// The handle is written to, and not the C runtime's descriptor, which may change the ends of lines.
bool write_all(int descriptor, std::string_view bytes) {
  const HANDLE handle = handle_of(descriptor);
  DWORD written = 0;
  if (DWORD mode = 0;
      (descriptor == kStdout || descriptor == kStderr) && GetConsoleMode(handle, &mode) != 0) {
    const std::wstring text = widened(bytes);
    if (WriteConsoleW(handle, text.data(), text.size(), &written, nullptr) != 0) return true;
  }
  for (; !bytes.empty(); bytes.remove_prefix(written)) {
    if (WriteFile(handle, bytes.data(), std::min(bytes.size(), kMostBytesAtOnce), &written, nullptr) == 0) {
      errno_of_last_error();
      return false;
    }
  }
  return true;
}

std::size_t read_some(int descriptor, std::span<char> bytes) {
  DWORD got = 0;
  ReadFile(handle_of(descriptor), bytes.data(), std::min(bytes.size(), kMostBytesAtOnce), &got, nullptr);
  return got;
}

bool is_empty_file(int descriptor) {
  LARGE_INTEGER size{};
  const HANDLE handle = handle_of(descriptor);
  return GetFileType(handle) == FILE_TYPE_DISK && (GetFileSizeEx(handle, &size) == 0 || size.QuadPart == 0);
}

std::optional<int> terminal_width(int descriptor) {
  CONSOLE_SCREEN_BUFFER_INFO console{};
  if (GetConsoleScreenBufferInfo(handle_of(descriptor), &console) == 0) return {};
  return console.srWindow.Right - console.srWindow.Left + 1;
}

}  // namespace tessera
