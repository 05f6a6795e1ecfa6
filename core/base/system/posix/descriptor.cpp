#include "core/base/system/descriptor.hpp"

#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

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

bool is_empty_file(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0);
}

Descriptor file_in_memory() { return Descriptor(memfd_create("tessera", MFD_CLOEXEC)); }

std::string path_of(const Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.get()); }

std::optional<int> terminal_width(int descriptor) {
  if (isatty(descriptor) == 0) return {};
  winsize window{};
  return ioctl(descriptor, TIOCGWINSZ, &window) == 0 ? window.ws_col : 0;
}

}  // namespace tessera
