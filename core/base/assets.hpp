#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "core/base/files.hpp"
#include "core/base/folder_index.hpp"
#include "core/base/sources.hpp"
#include "core/base/system/simd_level.hpp"
#include "core/base/warnings.hpp"

namespace tessera {

/// The one door through which a scene or model reaches other files. Any thread may use it.
class Assets {
 public:
  /// With a `root`, any file outside it is an `Error`, symbolic links resolved. What is used or looked for is
  /// noted in `sources`.
  explicit Assets(Warnings& warnings, std::optional<std::filesystem::path> root = {},
                  std::shared_ptr<Sources> sources = std::make_shared<Sources>(),
                  SimdLevel simd = best_simd_level());

  /// The file that `name` means when the file `referrer` says it, if there is one. A guess gets a warning.
  /// A network address is an `Error`.
  std::optional<std::filesystem::path> find(const std::filesystem::path& referrer, std::string_view name);

  /// As `find`, but with no warning, error or trace.
  std::optional<std::filesystem::path> locate(const std::filesystem::path& referrer, std::string_view name);

  /// Keeps outputs off the file that `name` means, whether or not it comes to be read.
  void mention(const std::filesystem::path& referrer, std::string_view name);

  /// Checks the file against the root and notes it as used, without reading it.
  void claim(const std::filesystem::path& path);

  /// Claims and reads the file.
  Bytes read(const std::filesystem::path& path);

  /// Every file claimed so far, links resolved, sorted.
  std::vector<std::filesystem::path> used() const;

  /// Whether the root lets it be read.
  bool allows(const std::filesystem::path& path) const;
  const std::optional<std::filesystem::path>& root() const { return root_; }
  /// For decoding what is read.
  SimdLevel simd() const { return simd_; }
  Warnings& warnings() const { return warnings_; }
  FolderIndex& folders() { return folders_; }
  const std::shared_ptr<Sources>& sources() const { return sources_; }

 private:
  Warnings& warnings_;
  std::optional<std::filesystem::path> root_;
  std::shared_ptr<Sources> sources_;
  SimdLevel simd_;
  FolderIndex folders_;
};

}  // namespace tessera
