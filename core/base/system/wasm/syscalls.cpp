// The C library's way to files. Emscripten's own is either in memory or Node's, where a scene needs both at
// once, and it does not know Windows' paths. Every path here is relative to the current folder.

#include <dirent.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/uio.h>

#include <array>
#include <cerrno>
#include <cstdarg>

#include "core/base/system/wasm/host.hpp"

namespace tessera {
namespace {

int status_from(std::string_view method, const host::Argument& file, struct stat* status) {
  std::array<std::int64_t, 7> facts{};
  const auto result = static_cast<int>(host::call(method, {file, std::span(facts)}));
  constexpr std::int64_t kNanoseconds = 1'000'000'000;
  const auto time = [](std::int64_t all) {
    return timespec{all / kNanoseconds, static_cast<long>(all % kNanoseconds)};
  };
  *status = {};
  status->st_dev = facts[0];
  status->st_ino = facts[1];
  status->st_mode = facts[2];
  status->st_nlink = facts[3];
  status->st_size = facts[4];
  status->st_mtim = time(facts[5]);
  status->st_ctim = time(facts[6]);
  return result;
}

int text_from(std::string_view method, const char* path, char* text, std::size_t room) {
  return static_cast<int>(host::call(method, {path, std::span(text, room)}));
}

/// Moves the bytes of the first piece that has any, as a call may. Returns an `errno`, as WASI's calls do.
int transfer(std::string_view method, int file, std::span<const iovec> pieces, std::int64_t offset,
             std::size_t* moved) {
  *moved = 0;
  for (const iovec& piece : pieces) {
    if (piece.iov_len == 0) continue;
    const std::int64_t count =
        host::call(method, {file, std::span(static_cast<char*>(piece.iov_base), piece.iov_len), offset});
    if (count < 0) return static_cast<int>(-count);
    *moved = count;
    break;
  }
  return 0;
}

int run(std::string_view method, std::initializer_list<host::Argument> arguments) {
  return static_cast<int>(host::call(method, arguments));
}

}  // namespace

extern "C" {

int __syscall_openat(int /*folder*/, const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int mode = (flags & O_CREAT) != 0 ? va_arg(rest, int) : 0;
  va_end(rest);
  return run("open", {path, flags, mode});
}

int __syscall_stat64(const char* path, struct stat* status) { return status_from("stat", path, status); }
int __syscall_lstat64(const char* path, struct stat* status) { return status_from("lstat", path, status); }
int __syscall_fstat64(int file, struct stat* status) { return status_from("fstat", file, status); }
int __syscall_newfstatat(int /*folder*/, const char* path, struct stat* status, int flags) {
  return status_from((flags & AT_SYMLINK_NOFOLLOW) != 0 ? "lstat" : "stat", path, status);
}

int __syscall_faccessat(int /*folder*/, const char* path, int mode, int /*flags*/) {
  return run("access", {path, mode});
}
int __syscall_mkdirat(int /*folder*/, const char* path, int mode) { return run("mkdir", {path, mode}); }
int __syscall_rmdir(const char* path) { return run("rmdir", {path}); }
int __syscall_unlinkat(int /*folder*/, const char* path, int flags) {
  return run((flags & AT_REMOVEDIR) != 0 ? "rmdir" : "unlink", {path});
}
int __syscall_renameat(int /*folder*/, const char* from, int /*new_folder*/, const char* to) {
  return run("rename", {from, to});
}
int __syscall_fchmod(int file, int mode) { return run("fchmod", {file, mode}); }
int __syscall_ftruncate64(int file, off_t size) { return run("ftruncate", {file, size}); }
int __syscall_dup(int file) { return run("dup", {file}); }
int __syscall_fcntl64(int file, int command, ...) {
  return command == F_DUPFD_CLOEXEC ? run("dup", {file}) : 0;
}

int __syscall_readlinkat(int /*folder*/, const char* path, char* text, std::size_t room) {
  return text_from("readlink", path, text, room);
}

int __syscall_getcwd(char* text, std::size_t room) {
  const int size = text_from("currentFolder", "", text, room - 1);
  if (size >= 0) text[size] = '\0';
  return size < 0 ? size : size + 1;
}

int __syscall_getdents64(int folder, dirent* entry, std::size_t /*room*/) {
  *entry = {.d_ino = 1, .d_reclen = sizeof(dirent), .d_type = DT_UNKNOWN};
  const int size = run("nextName", {folder, std::span(entry->d_name, sizeof entry->d_name - 1)});
  return size > 0 ? entry->d_reclen : size;
}

int __syscall_ioctl(int file, int request, ...) {
  const int columns = run("terminalWidth", {file});
  if (request != TIOCGWINSZ || columns < 0) return -ENOTTY;
  va_list rest;
  va_start(rest, request);
  va_arg(rest, winsize*)->ws_col = columns;
  va_end(rest);
  return 0;
}

// The C library's headers declare these names with types of WASI's, which are laid out alike.
std::uint16_t wasi_read(int file, const iovec* pieces, std::size_t count,
                        std::size_t* moved) asm("__wasi_fd_read");
std::uint16_t wasi_read_at(int file, const iovec* pieces, std::size_t count, std::int64_t offset,
                           std::size_t* moved) asm("__wasi_fd_pread");
std::uint16_t wasi_write(int file, const iovec* pieces, std::size_t count,
                         std::size_t* moved) asm("__wasi_fd_write");
std::uint16_t wasi_seek(int file, std::int64_t offset, std::uint8_t from,
                        std::uint64_t* place) asm("__wasi_fd_seek");
std::uint16_t wasi_close(int file) asm("__wasi_fd_close");

std::uint16_t wasi_read(int file, const iovec* pieces, std::size_t count, std::size_t* moved) {
  return transfer("read", file, {pieces, count}, -1, moved);
}
std::uint16_t wasi_read_at(int file, const iovec* pieces, std::size_t count, std::int64_t offset,
                           std::size_t* moved) {
  return transfer("read", file, {pieces, count}, offset, moved);
}
std::uint16_t wasi_write(int file, const iovec* pieces, std::size_t count, std::size_t* moved) {
  return transfer("write", file, {pieces, count}, -1, moved);
}
std::uint16_t wasi_seek(int /*file*/, std::int64_t /*offset*/, std::uint8_t /*from*/,
                        std::uint64_t* /*place*/) {
  return ESPIPE;
}
std::uint16_t wasi_close(int file) { return -run("close", {file}); }

int emscripten_num_logical_cores() { return run("cores", {}); }

}  // extern "C"

}  // namespace tessera
