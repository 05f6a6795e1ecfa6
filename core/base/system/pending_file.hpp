#pragma once

#include <filesystem>
#include <string_view>

#include "core/base/system/descriptor.hpp"

namespace tessera {

/// A file that appears under its name only once it is whole. Every failure is an `Error`.
///
/// Until then it has no name at all, so that even `kill -9` leaves nothing behind. Where that cannot be done,
/// as on NFS or outside Linux, it is a hidden draft whose name follows from the real one, and which the next
/// attempt reuses. A device, a pipe, or an open stream such as /dev/stdout is written to in place.
class PendingFile {
 public:
  enum class Staging { kNamelessIfPossible, kDraft };

  /// Makes any missing folders. A symbolic link is written through.
  explicit PendingFile(std::filesystem::path path, Staging staging = Staging::kNamelessIfPossible);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  int descriptor() const { return file_.get(); }
  void write(std::string_view bytes);
  void commit();

  /// Throws the `Error` that writing `path` would, as far as that shows without making anything.
  static void check_writable(const std::filesystem::path& path);

  /// Removes what a killed writer of `path` may have left.
  static void remove_draft(const std::filesystem::path& path);

 private:
  enum class State { kNameless, kDraft, kInPlace };

  /// On Windows a colon in a name leads into another file.
  static bool names_hidden_stream(const std::filesystem::path& path);
  static std::filesystem::path draft_of(const std::filesystem::path& path);
  static std::filesystem::path end_of_links(std::filesystem::path path);

  std::filesystem::path make_folder() const;
  void open_draft();
  void link_into_place();
  [[noreturn]] void fail(int code = errno) const;

  std::filesystem::path path_;
  /// `path_`, or where it leads if it is a symbolic link.
  std::filesystem::path target_;
  Descriptor file_;
  State state_ = State::kInPlace;
};

}  // namespace tessera
