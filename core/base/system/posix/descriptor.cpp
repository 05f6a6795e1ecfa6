#include "core/base/system/descriptor.hpp"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

namespace tessera {

void Descriptor::close() {
  if (number_ >= 0) ::close(std::exchange(number_, -1));
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

std::size_t read_some(int descriptor, std::span<char> bytes) {
  return std::max<ssize_t>(0, read(descriptor, bytes.data(), bytes.size()));
}

bool is_empty_file(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0);
}

std::optional<int> terminal_width(int descriptor) {
  winsize window{};
  if (ioctl(descriptor, TIOCGWINSZ, &window) != 0) return {};
  return window.ws_col;
}

}  // namespace tessera
