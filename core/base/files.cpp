#include "core/base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "core/base/descriptor.hpp"
#include "core/base/limits.hpp"
#include "core/base/pending_file.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// From this size on, mapping a file's pages is cheaper than copying them.
constexpr std::size_t kMappedFrom = std::size_t{1} << 20;

Error unreadable(const std::filesystem::path& path, const std::string& cause) {
  return {path.string(), "cannot read the file: " + cause};
}

Bytes map_whole(const Descriptor& file, std::size_t size) {
  void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, file.get(), 0);
  if (start == MAP_FAILED) return {};
  return {{static_cast<const char*>(start), size},
          std::shared_ptr<void>(start, [size](void* pages) { munmap(pages, size); })};
}

Bytes copy_whole(const Descriptor& file, std::size_t size, const std::filesystem::path& path) {
  std::string text(size, '\0');
  std::size_t filled = 0;
  while (filled < size) {
    const ssize_t got = read(file.get(), &text[filled], size - filled);
    if (got < 0 && errno != EINTR) throw unreadable(path, system_message());
    if (got == 0) break;
    if (got > 0) filled += got;
  }
  text.resize(filled);
  return Bytes::of(std::move(text));
}

}  // namespace

Bytes read_file(const std::filesystem::path& path) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) throw unreadable(path, system_message());
  if (S_ISDIR(status.st_mode)) throw unreadable(path, "it is a folder");
  if (!S_ISREG(status.st_mode)) throw unreadable(path, "it is a pipe or a device, not a regular file");
  if (status.st_size > limits::kFileBytes) {
    throw unreadable(path, fmt::format("it is larger than the limit of {} GiB", limits::kFileBytes >> 30));
  }

  const auto size = static_cast<std::size_t>(status.st_size);
  Bytes bytes = size >= kMappedFrom ? map_whole(file, size) : Bytes{};
  if (!bytes.owner) bytes = copy_whole(file, size, path);
  if (bytes.view.starts_with("version https://git-lfs.github.com/spec/")) {
    throw Error(path.string(),
                "this is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`");
  }
  return bytes;
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  PendingFile file(path);
  file.write(content);
  file.commit();
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::string lower_case_extension(const std::filesystem::path& path) {
  return lower_case(path.extension().native());
}

}  // namespace tessera
