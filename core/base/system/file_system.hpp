#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>

#include "core/base/system/descriptor.hpp"

namespace tessera {

/// A regular file, open for reading. It is copied and never mapped: touching a mapped page kills the process
/// if another program has cut the file short, as one does that saves in place.
class OpenFile {
 public:
  /// Throws an `Error`. The path must outlive it.
  explicit OpenFile(const std::filesystem::path& path);

  std::size_t size() const { return size_; }
  /// Any thread may call it.
  void fill(std::span<char> bytes, std::size_t offset) const;

 private:
  void set_size(std::int64_t bytes);
  [[noreturn]] void fail(const std::string& cause) const;

  const std::filesystem::path& path_;
  Descriptor file_;
  std::size_t size_ = 0;
};

struct FileStatus {
  /// The same under any name of the file: its device and inode.
  std::array<std::uint64_t, 2> identity{};
  std::int64_t bytes = 0;
  /// Seconds and nanoseconds.
  std::array<std::int64_t, 2> changed_at{};

  bool operator==(const FileStatus&) const = default;
};

/// Links are followed. Nothing if there is no such file.
std::optional<FileStatus> status_of(const std::filesystem::path& path);

/// Absolute, with every link resolved in as much of it as exists. Empty if that fails, as on a loop of links.
std::filesystem::path resolved_path(const std::filesystem::path& path);

/// Whether it is a link to something that is not there.
bool is_dangling_link(const std::filesystem::path& path);

/// Whether the file exists and may not be written. One that nobody may write is read-only for root too.
bool is_read_only(const std::filesystem::path& path);

/// Whether it names one of the process's own streams, as /dev/stdout does.
bool names_a_stream(const std::filesystem::path& path);

/// Makes a new file that only this user can read. On failure there is none, and the cause is in `errno`.
Descriptor create_private_file(const std::filesystem::path& path);

/// Whether the process may make files in this folder. If not, the cause is in `errno`.
bool may_write_in(const std::filesystem::path& folder);

/// The 1 of /dev/fd/1, if the path is such a name for one of the process's descriptors.
std::optional<int> own_descriptor(const std::filesystem::path& path);

}  // namespace tessera
