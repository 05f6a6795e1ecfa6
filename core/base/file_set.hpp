#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <utility>

namespace tessera {

/// Files that exist. It knows them under any name and through any link.
class FileSet {
 public:
  /// A missing file is left out.
  void add(const std::filesystem::path& file);

  bool contains(const std::filesystem::path& file) const;

  /// The name under which the file was added.
  std::optional<std::filesystem::path> find(const std::filesystem::path& file) const;

 private:
  std::map<std::array<std::uint64_t, 2>, std::filesystem::path> files_;
};

}  // namespace tessera
