#include "core/base/system/file_system.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/folders.hpp"
#include "core/base/numbers.hpp"

namespace tessera {

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
OpenFile::OpenFile(const std::filesystem::path& path)
    : path_(path), file_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)) {
  struct stat status {};
  if (!file_ || fstat(file_.get(), &status) != 0) fail(system_message());
  if (S_ISDIR(status.st_mode)) fail("it is a folder");
  if (!S_ISREG(status.st_mode)) fail("it is a pipe or a device, not a regular file");
  set_size(status.st_size);
}

void OpenFile::fill(std::span<char> bytes, std::size_t offset) const {
  while (!bytes.empty()) {
    const ssize_t got = pread(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) fail(got == 0 ? "it was cut short while it was being read" : system_message());
    bytes = bytes.subspan(got);
    offset += got;
  }
}

std::optional<FileStatus> status_of(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return {};
#ifdef __APPLE__
  const timespec changed = status.st_ctimespec;
#else
  const timespec changed = status.st_ctim;
#endif
  return FileStatus{{static_cast<std::uint64_t>(status.st_dev), status.st_ino},
                    status.st_size,
                    {changed.tv_sec, changed.tv_nsec}};
}

std::filesystem::path resolved_path(const std::filesystem::path& path) {
  std::error_code failure;
  const std::filesystem::path real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, failure), failure);
  return failure ? std::filesystem::path() : real;
}

bool is_dangling_link(const std::filesystem::path& path) {
  std::error_code failure;
  return std::filesystem::is_symlink(path, failure) && !std::filesystem::exists(path, failure);
}

bool is_read_only(const std::filesystem::path& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && ((status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 ||
                                              (access(path.c_str(), W_OK) != 0 && errno == EACCES));
}

bool names_a_stream(const std::filesystem::path& path) {
  return path.parent_path() == "/dev" || lies_within(path.parent_path(), "/proc");
}

Descriptor create_private_file(const std::filesystem::path& path) {
  return Descriptor(open(path.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR));
}

bool may_write_in(const std::filesystem::path& folder) { return access(folder.c_str(), W_OK | X_OK) == 0; }

std::optional<int> own_descriptor(const std::filesystem::path& path) {
  const std::optional<int> number = parse_number<int>(path.filename().native());
  const auto lies_in = [&](const char* folder) {
    std::error_code missing;
    return std::filesystem::equivalent(path.parent_path(), folder, missing);
  };
  return number && (lies_in("/proc/self/fd") || lies_in("/dev/fd")) ? number : std::nullopt;
}

}  // namespace tessera
