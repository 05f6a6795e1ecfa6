#include "core/base/system/file_system.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/folders.hpp"
#include "core/base/limits.hpp"
#include "tessera/error.hpp"

namespace tessera {

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
OpenFile::OpenFile(const std::filesystem::path& path)
    : path_(path), file_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)) {
  struct stat status {};
  if (!file_ || fstat(file_.get(), &status) != 0) fail(system_message());
  if (S_ISDIR(status.st_mode)) fail("it is a folder");
  if (!S_ISREG(status.st_mode)) fail("it is a pipe or a device, not a regular file");
  if (status.st_size > limits::kFileBytes) {
    fail(fmt::format("it is larger than the limit of {} GiB", limits::kFileBytes >> 30));
  }
  size_ = static_cast<std::size_t>(status.st_size);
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

void OpenFile::fail(const std::string& cause) const {
  throw Error(path_.string(), "cannot read the file: " + cause);
}

std::optional<FileStatus> status_of(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return {};
  return FileStatus{
      {status.st_dev, status.st_ino}, status.st_size, {status.st_ctim.tv_sec, status.st_ctim.tv_nsec}};
}

bool is_read_only(const std::filesystem::path& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && ((status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 ||
                                              (access(path.c_str(), W_OK) != 0 && errno == EACCES));
}

bool names_a_stream(const std::filesystem::path& path) {
  return path.parent_path() == "/dev" || lies_within(path.parent_path(), "/proc");
}

bool matches_glob(const std::string& glob, const std::string& text, bool or_folder) {
  return fnmatch(glob.c_str(), text.c_str(), or_folder ? FNM_LEADING_DIR : 0) == 0;
}

}  // namespace tessera
