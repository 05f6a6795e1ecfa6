#include "core/base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <span>

#include "core/base/buffer.hpp"
#include "core/base/chunks.hpp"
#include "core/base/descriptor.hpp"
#include "core/base/limits.hpp"
#include "core/base/pending_file.hpp"
#include "core/base/text.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// A regular file, open for reading. It is copied and never mapped: touching a mapped page kills the process
/// if another program has cut the file short, as one does that saves in place.
class OpenFile {
 public:
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  explicit OpenFile(const std::filesystem::path& path)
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

  std::size_t size() const { return size_; }

  /// Any thread may call it.
  void fill(std::span<char> bytes, std::size_t offset) const {
    while (!bytes.empty()) {
      const ssize_t got = pread(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
      if (got < 0 && errno == EINTR) continue;
      if (got <= 0) fail(got == 0 ? "it was cut short while it was being read" : system_message());
      bytes = bytes.subspan(got);
      offset += got;
    }
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw Error(path_.string(), "cannot read the file: " + cause);
  }

  const std::filesystem::path& path_;
  Descriptor file_;
  std::size_t size_ = 0;
};

Bytes copy_whole(const OpenFile& file) {
  // Whole huge pages, so that no two threads wait for the same one.
  constexpr std::size_t kShare = 4 << 20;
  const std::size_t size = file.size();
  const auto buffer = std::make_shared<Buffer<char>>(size);
  run_jobs(size / kShare + 1, [&](std::size_t share) {
    const std::size_t offset = share * kShare;
    file.fill({buffer->data() + offset, std::min(kShare, size - offset)}, offset);
  });
  return {{buffer->data(), size}, buffer};
}

}  // namespace

Bytes read_file(const std::filesystem::path& path) {
  Bytes bytes = copy_whole(OpenFile(path));
  if (bytes.view.starts_with("version https://git-lfs.github.com/spec/")) {
    throw Error(path.string(),
                "this is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`");
  }
  return bytes;
}

void read_in_pieces(const std::filesystem::path& path, const std::function<void(std::string_view)>& take) {
  constexpr std::size_t kPiece = 256 << 10;
  const OpenFile file(path);
  Buffer<char> piece(std::min(kPiece, file.size()));
  for (std::size_t offset = 0; offset < file.size(); offset += kPiece) {
    const std::size_t size = std::min(kPiece, file.size() - offset);
    file.fill({piece.data(), size}, offset);
    take({piece.data(), size});
  }
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  PendingFile file(path);
  file.write(content);
  file.commit();
}

bool is_read_only(const std::filesystem::path& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && ((status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 ||
                                              (access(path.c_str(), W_OK) != 0 && errno == EACCES));
}

std::string lower_case_extension(const std::filesystem::path& path) {
  return lower_case(path.extension().native());
}

}  // namespace tessera
