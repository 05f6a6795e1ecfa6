#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cad/report.hpp"

namespace tessera::cad {

enum class Format { kUnknown, kStep, kIges };

/// Decides which files may be opened, and finds the ones that a file names.
class Files {
 public:
  Files(const std::optional<std::filesystem::path>& root, Report& report);

  /// Fails if the path leads out of the asset root.
  void confine(const std::filesystem::path& path) const;

  /// The file that the first usable one of `names` means when seen from `folder`.
  std::optional<std::filesystem::path> find(const std::filesystem::path& folder,
                                            const std::vector<std::string>& names) const;

  /// Counts a file against the limits and tells its format by its content. Fails if it is cut short.
  Format admit(const std::filesystem::path& path);

 private:
  std::optional<std::filesystem::path> in_any_case(const std::filesystem::path& path) const;

  std::optional<std::filesystem::path> root_;
  Report& report_;
  std::size_t bytes_ = 0;
  std::size_t count_ = 0;
};

/// Changes ASCII letters only.
std::string lower_case(std::string text);

}  // namespace tessera::cad
