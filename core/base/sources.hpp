#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "core/base/files.hpp"
#include "core/base/folder_index.hpp"

namespace tessera {

/// The files that a scene is loaded from, as they were when it first named them. Any thread may use it.
///
/// Paths are kept as named, links unresolved, since a link that leads somewhere new is a change too.
class Sources {
 public:
  /// Call it before reading the file, which may be missing.
  void add_file(const std::filesystem::path& file);

  /// Notes a file that an input names but that is not read, such as the texture of an unused material.
  void add_mention(const std::filesystem::path& file);
  /// A file of a dataset, which outputs may replace only if Tessera made `photo`: itself, or the picture
  /// that it is a pass of.
  struct DatasetFile {
    std::filesystem::path file, photo;
  };
  void add_dataset_file(DatasetFile file);

  /// Notes a search whose result a new file could change. `finds_another` repeats it and tells if so.
  void add_search(std::function<bool(FolderIndex&)> finds_another);

  /// Absolute and sorted.
  std::vector<std::filesystem::path> files() const;
  /// What no output may replace: `files` and the mentions.
  std::vector<std::filesystem::path> named_files() const;
  std::vector<DatasetFile> dataset_files() const;
  std::uintmax_t total_bytes() const;

  /// A file that has since been saved, replaced or removed, if there is one.
  std::optional<std::filesystem::path> changed_file() const;

  /// Whether loading again could give another scene.
  bool changed() const;

  /// Reads one of the files long after it was added, as footage is.
  Bytes read_late(const std::filesystem::path& file);

  /// Call it after reading one of them in some other way.
  void note_late_read(const std::filesystem::path& file) {
    if (!is_as_added(file)) has_read_changed_file_ = true;
  }

  /// Takes on all that `other` has noted.
  void add_all(const Sources& other);

  /// Whether `read_late` has ever met a changed file, even one that has been put back since.
  bool has_read_changed_file() const { return has_read_changed_file_; }

 private:
  /// All zero for a missing file.
  using Version = FileStatus;

  static Version version_of(const std::filesystem::path& file) { return status_of(file).value_or(Version()); }
  bool is_as_added(const std::filesystem::path& file) const;

  mutable std::mutex mutex_;
  std::map<std::filesystem::path, Version> versions_;
  std::vector<std::filesystem::path> mentions_;
  std::vector<DatasetFile> dataset_files_;
  std::vector<std::function<bool(FolderIndex&)>> searches_;
  std::atomic<bool> has_read_changed_file_ = false;
};

}  // namespace tessera
